import { membersOf, type Fleet, type Snapshot } from '../../fleet/index.js';
import { hostsOfStep, type Step } from '../plan.js';

/** The parts of a fleet that some steps rely on. */
export interface Reliance {
  /** Those that a step runs on, leaves or enters. */
  readonly hosts: ReadonlySet<string>;
  /** The VMs that have a step. */
  readonly stepped: ReadonlySet<string>;
  /** The other VMs that one of those depends on, each with such a dependent. */
  readonly needed: ReadonlyMap<string, string>;
  /** The other VMs that depend on one of those, each with such a dependency. */
  readonly dependent: ReadonlyMap<string, string>;
  /** The other VMs that share a rule with one of those, each with such a rule. */
  readonly ruled: ReadonlyMap<string, string>;
}

export function relianceOf(steps: readonly Step[], fleet: Fleet, snapshot: Snapshot): Reliance {
  const stepped = new Set(steps.map((step) => step.vm));
  const hosts = new Set(steps.flatMap(hostsOfStep));

  const needed = new Map<string, string>();
  const dependent = new Map<string, string>();
  for (const name of new Set([...fleet.vms.keys(), ...snapshot.vms.keys()])) {
    const hasStep = stepped.has(name);
    for (const other of (fleet.vms.get(name) ?? snapshot.vms.get(name))?.dependsOn ?? []) {
      if (hasStep === stepped.has(other)) continue;
      if (hasStep) needed.set(other, name);
      else dependent.set(name, other);
    }
  }

  const ruled = new Map<string, string>();
  for (const rule of fleet.rules.values()) {
    // These hold for each member on its own.
    if (rule.type === 'pin' || rule.type === 'avoid') continue;
    const members = membersOf(rule);
    if (members.some((name) => stepped.has(name)))
      for (const name of members) if (!stepped.has(name)) ruled.set(name, rule.name);
  }
  return { hosts, stepped, needed, dependent, ruled };
}
