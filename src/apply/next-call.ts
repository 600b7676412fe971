// The hosts may have changed since the plan was made, and an earlier try may have done part of the work.
import { quoted } from '../diagnostics/index.js';
import { sameSize } from '../fleet/index.js';
import { lacking, type Intent, type Sights } from './effect.js';
import type { Sight } from './lookout.js';
import type { Task } from './task.js';

const PLAN_AGAIN = 'it was left alone, and the next plan takes that in';

/**
 * The provider's method that brings the VM from what is seen to what is intended: `none` if it is there already, or
 * on its way. Throws where a call could harm a VM. `inDoubt` says that an earlier call may have taken effect.
 */
export function nextCall(task: Task, intent: Intent, sights: Sights, inDoubt: boolean): Task['action'] | 'none' {
  const { there, behind } = sights;
  if (task.adopts && there.is === 'foreign' && there.vm.fleet === undefined) return 'update';
  refuseStranger(there, intent.host, task);
  if (behind) refuseStranger(behind, intent.from ?? '', task);

  // Whether it runs or is protected, it was given up, and the VM is elsewhere.
  if (task.staleBeside !== undefined) return there.is === 'ours' ? 'delete' : 'none';
  if (task.action === 'create' && there.is === 'absent') return 'create';
  // Once it has switched over, the source is stale, and must not be migrated again.
  if (task.action === 'migrate' && behind?.is === 'ours')
    return there.is === 'ours' && there.vm.running && !behind.vm.running ? 'none' : 'migrate';
  if (there.is !== 'ours') {
    if (inDoubt && (task.action === 'delete' || task.action === 'migrate')) return 'none';
    throw new Error(`it is no longer on ${quoted(intent.from ?? intent.host)}; ${PLAN_AGAIN}`);
  }
  if (there.vm.protect && (task.action === 'delete' || task.disruption === 'replace'))
    throw new Error(`it has been protected since the plan was made; ${PLAN_AGAIN}`);
  switch (task.action) {
    case 'delete':
      if (task.leftoverOf && there.vm.running) throw new Error(`this copy has started to run; ${PLAN_AGAIN}`);
      return 'delete';
    case 'migrate':
      return 'none';
    case 'resize':
      return sameSize(there.vm.size, task.size) ? 'none' : 'resize';
    // What is left of a create that has half succeeded is an update.
    case 'create':
    case 'update':
      return lacking({ ...intent, action: 'update' }, sights) === undefined ? 'none' : 'update';
  }
}

function refuseStranger(sight: Sight, host: string, { vm, action }: Task): void {
  if (sight.is === 'unknown') throw new Error(`${quoted(host)} is unreachable: ${sight.why}`);
  if (sight.is !== 'foreign') return;
  const { fleet } = sight.vm;
  const whose = fleet === undefined ? "is not this fleet's" : `belongs to the fleet ${quoted(fleet)}`;
  const wayOut = action === 'create' && fleet === undefined ? `, and \`sf import --vm ${vm}\` would adopt it` : '';
  throw new Error(`${quoted(host)} has a VM called ${quoted(vm)} that ${whose}; it was left alone${wayOut}`);
}
