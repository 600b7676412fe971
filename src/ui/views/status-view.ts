import { groupBy } from '../../collections/index.js';
import { counted, figure } from '../../diagnostics/index.js';
import { allReachable, type Snapshot } from '../../fleet/index.js';
import type { StatusView } from '../screen.js';
import { DOT, line, paragraphs, styled, type Line } from '../text/line.js';
import { table, type Row } from '../text/table.js';
import { driftOf, type Drift } from './drift.js';
import { foreignVms, header, movedVms, unreachableHosts } from './fleet-facts.js';
import { hostLoads } from './host-load.js';
import { hostTable } from './host-table.js';
import { Page } from './page.js';
import { firstNames } from './phrases.js';
import { vmTable } from './vm-table.js';

const MOST_DRIFT = 20;

function driftByName(drift: readonly Drift[]): Row[] {
  return drift.map(({ name, detail }) => ({ cells: [styled('caution', name)], tail: line(detail) }));
}

function driftByKind(drift: readonly Drift[]): Row[] {
  return [...groupBy(drift, ({ kind }) => kind)].map(([kind, group]) => {
    const names = group.map(({ name }) => name);
    return {
      cells: [styled('caution', figure(group.length).padStart(figure(drift.length).length))],
      tail: line(kind, DOT, styled('muted', firstNames(names, 3))),
    };
  });
}

function driftSection(drift: readonly Drift[], page: Page): Line[] {
  if (drift.length === 0) return [];
  const rows = page.overflows(drift.length, MOST_DRIFT) ? driftByKind(drift) : driftByName(drift);
  return [styled('strong', 'Drift'), ...table(rows, page.width)];
}

function verdict(drift: readonly Drift[], snapshot: Snapshot): Line {
  if (drift.length > 0) {
    const differences = styled('strong', `${counted(drift.length, 'difference')} from the model.`);
    return line(differences, ' Run `sf plan` to see what would change.');
  }
  return allReachable(snapshot)
    ? styled('good', 'No drift.')
    : styled('caution', 'No drift on the hosts that answered.');
}

export function statusLines(view: StatusView, width: number): Line[] {
  const { fleet, snapshot } = view;
  const page = new Page(width, view.all);
  const drift = driftOf(view);
  const body = paragraphs(
    header(fleet, page),
    hostTable(fleet, hostLoads(view), 'now', page),
    vmTable(snapshot, page),
    foreignVms(view, page),
    movedVms(view, page),
    unreachableHosts(view, page),
    driftSection(drift, page),
  );
  return paragraphs(body, page.wayToTheRest(), page.prose(verdict(drift, snapshot)));
}
