// The steps of a plan that the daemon does not take.
import { quoted } from '../diagnostics/index.js';
import type { Fleet } from '../fleet/index.js';
import type { Step } from '../plan/index.js';

export interface HeldStep {
  readonly step: Step;
  readonly why: string;
}

export interface Limits {
  /** Why no VM may be deleted or replaced; undefined if they may. */
  readonly whyKeep: string | undefined;
  readonly movesLeft: number;
  readonly movesPerHour: number;
}

export function stepText(step: Step): string {
  const place = step.action === 'migrate' ? `from ${step.from} to ${step.to}` : `on ${step.host}`;
  return `${step.action} ${step.vm} ${place}${step.disruption === 'replace' ? ', which replaces it and loses its data' : ''}`;
}

/** A plan is safe at every point, so it is safe to run any part of it in which no step lacks one that it waits for. */
export function restrain(steps: readonly Step[], fleet: Fleet, limits: Limits): { free: Step[]; held: HeldStep[] } {
  const staying = new Map<string, string>();
  for (;;) {
    const held = heldAmong(steps, limits, staying);
    const moves = steps.filter(({ action }) => action === 'migrate');
    const stuck = new Map(moves.flatMap(({ id }) => held.get(id) ?? []).map((each) => [each.step.vm, each]));
    const moving = new Set(moves.flatMap(({ id, vm }) => (held.has(id) ? [] : vm)));
    const before = staying.size;
    // Those that must be together are apart while they move, and must not be left so.
    for (const rule of fleet.rules.values()) {
      const blocked = rule.type === 'colocate' && rule.vms.flatMap((vm) => stuck.get(vm) ?? [])[0];
      if (!blocked) continue;
      const why = `${quoted(rule.name)} keeps it with ${quoted(blocked.step.vm)}, and ${blocked.why}`;
      for (const vm of rule.vms) if (moving.has(vm) && !staying.has(vm)) staying.set(vm, why);
    }
    if (staying.size === before) return { free: steps.filter(({ id }) => !held.has(id)), held: [...held.values()] };
  }
}

function heldAmong(
  steps: readonly Step[],
  limits: Limits,
  staying: ReadonlyMap<string, string>,
): Map<string, HeldStep> {
  const held = new Map<string, HeldStep>();
  let { movesLeft } = limits;
  const whyHeld = (step: Step): string | undefined => {
    if (limits.whyKeep !== undefined && (step.action === 'delete' || step.disruption === 'replace'))
      return limits.whyKeep;
    const awaited = step.after.flatMap((id) => held.get(id) ?? [])[0];
    if (awaited) return `it waits for ${stepText(awaited.step)}`;
    if (step.action !== 'migrate') return undefined;
    if (staying.has(step.vm)) return staying.get(step.vm);
    return movesLeft-- > 0 ? undefined : `it is beyond \`movesPerHour\`, which is ${limits.movesPerHour}`;
  };
  for (const step of steps) {
    const why = whyHeld(step);
    if (why !== undefined) held.set(step.id, { step, why });
  }
  return held;
}
