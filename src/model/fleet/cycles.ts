import { counted, quoted } from '../../diagnostics/index.js';
import type { DocumentPath } from '../../fleet/index.js';
import type { Report } from '../shape/report.js';
import type { Roster } from './roster.js';

const LONGEST_SHOWN = 12;

/** An item of `dependsOn`, or the VM that a late value comes from. */
export interface Dependency {
  readonly name: string;
  readonly path: DocumentPath;
}

interface Visit {
  readonly name: string;
  /** The index of the dependency that is being followed. */
  item: number;
}

/**
 * Takes each declaration's dependencies as written. Members of a counted name share theirs, so there is a cycle among
 * VMs exactly when there is one among declarations.
 */
export function reportCycles(
  dependencies: ReadonlyMap<string, readonly Dependency[]>,
  roster: Roster,
  report: Report,
): void {
  const visited = new Set<string>();
  // An explicit trail, since a chain may be longer than the call stack is deep.
  const trail: Visit[] = [];
  const depthOnTrail = new Map<string, number>();
  const enter = (name: string): void => {
    if (visited.has(name) || !dependencies.has(name)) return;
    visited.add(name);
    depthOnTrail.set(name, trail.push({ name, item: -1 }) - 1);
  };
  for (const start of dependencies.keys()) {
    enter(start);
    // Cycles that share a VM with one that is reported are left until that is mended.
    let reportedUpTo = -1;
    for (let visit = trail.at(-1); visit; visit = trail.at(-1)) {
      const dependency = dependencies.get(visit.name)?.[++visit.item];
      if (!dependency) {
        depthOnTrail.delete(visit.name);
        trail.pop();
        reportedUpTo = Math.min(reportedUpTo, trail.length - 1);
        continue;
      }
      const next = roster.declarationOf(dependency.name);
      const depth = depthOnTrail.get(next);
      if (depth === undefined) enter(next);
      else if (depth > reportedUpTo) {
        reportedUpTo = trail.length - 1;
        const cycle = [visit, ...trail.slice(depth)].map(({ name }) => quoted(name));
        const what = dependency.path[2] === 'dependsOn' ? '`dependsOn`' : 'this lazy value';
        report.error(dependency.path, `${what} forms a cycle: ${shown(cycle)}`, {
          hint: 'none of them could be created first; remove one of these dependencies',
        });
      }
    }
  }
}

function shown(cycle: readonly string[]): string {
  if (cycle.length <= LONGEST_SHOWN) return cycle.join(' → ');
  return [...cycle.slice(0, 5), `(${counted(cycle.length - 8, 'other')})`, ...cycle.slice(-3)].join(' → ');
}
