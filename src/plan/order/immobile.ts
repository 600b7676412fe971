import { range } from '../../collections/index.js';
import { NOWHERE, type Instance } from '../../placement/index.js';
import { resizeOf, Stage } from './stage.js';

/** In looks at a host. */
const WORK = 50_000_000;

/**
 * VMs that no safe order of steps can ever move: no other host would take them even if every VM that might move had
 * vanished. Empty if it takes too long to tell.
 */
export function immobileVms(instance: Instance): number[] {
  const stage = new Stage(instance);
  let stuck = range(instance.vms.length).filter((vm) => instance.home[vm] !== NOWHERE);
  let [work, last] = [WORK, 0];
  for (let before = Infinity; stuck.length < before;) {
    before = stuck.length;
    const open = range(instance.hosts.length).filter(stage.roomForAny(stuck));
    stuck = stuck.filter((vm) => {
      // A mixed resize may free room or make the VM fit elsewhere, so such a VM counts as one that might move.
      let isFree = resizeOf(instance, vm) === 'mixed';
      for (let tried = 0; tried < open.length && !isFree && --work > 0; tried++) {
        const host = open[last % open.length]!;
        isFree = host !== instance.home[vm] && stage.mayEnter(vm, host);
        if (!isFree) last++;
      }
      if (isFree) stage.set(vm, NOWHERE);
      return !isFree;
    });
  }
  return work > 0 ? stuck : [];
}
