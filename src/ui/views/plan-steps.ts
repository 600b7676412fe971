import { groupBy } from '../../collections/index.js';
import { counted, figure } from '../../diagnostics/index.js';
import type { Step } from '../../plan/plan.js';
import { DOT, joined, line, paragraphs, spaces, styled, type Line } from '../text/line.js';
import { MARGIN, table, type Row } from '../text/table.js';
import { indented } from '../text/wrap.js';
import type { Page } from './page.js';
import { firstNames } from './phrases.js';
import { byReason } from './step-reasons.js';
import { byAction, disruptionNote, signed, stepCells, vmsOf } from './step.js';

const MOST_STEPS = 40;
/** In a large plan, a kind of step that is this rare is still listed one by one. */
const RARE = 4;

function lateNote(steps: readonly Step[]): Line | false {
  const unknown = steps.flatMap(({ late }) => late?.values.filter(({ known }) => !known) ?? []);
  const settings = [...new Set(unknown.map(({ setting }) => setting))];
  return settings.length > 0 && styled('active', `${firstNames(settings, 3)} known after apply`);
}

function stepRow(step: Step, vmOfStep: ReadonlyMap<string, string>): Row {
  const awaited = [...new Set(step.after.map((id) => vmOfStep.get(id) ?? id))];
  const names = awaited.map((vm) => (vm === step.vm ? 'its earlier step' : vm));
  const after = names.length > 0 && styled('muted', `after ${firstNames(names, 2)}`);
  return {
    cells: stepCells(step),
    tail: joined([line(step.because), lateNote([step]), disruptionNote(step), after], DOT),
  };
}

/** Steps with one action and one disruption: their count, then their reasons with the first VMs of each. */
function summary(kind: readonly Step[], page: Page): Line[] {
  const [first] = kind;
  if (!first) return [];
  const namesShown = first.action === 'delete' || first.disruption === 'replace' ? 8 : 3;
  const rows = byReason(kind).map(({ text, steps }) => ({
    cells: [line(spaces(MARGIN), figure(steps.length).padStart(figure(kind.length).length))],
    tail: line(text, DOT, styled('muted', firstNames(vmsOf(steps), namesShown))),
  }));
  const title = signed(first.action, `${first.action} ${counted(vmsOf(kind).length, 'VM')}`);
  return [
    ...indented(joined([title, lateNote(kind), disruptionNote(first)], DOT), page.width, MARGIN),
    ...table(rows, page.width),
  ];
}

export function planSteps(steps: readonly Step[], page: Page): Line[] {
  const vmOfStep = new Map(steps.map(({ id, vm }) => [id, vm]));
  const listing = (listed: readonly Step[]): Line[] =>
    table(
      listed.map((step) => stepRow(step, vmOfStep)),
      page.width,
    );
  if (!page.overflows(steps.length, MOST_STEPS)) return listing(steps);

  // Splitting by disruption keeps a few replacements from drowning among thousands of harmless steps.
  const kinds = byAction(steps).flatMap((group) => [
    ...groupBy(group.steps, (step) => `${step.disruption ?? 'none'} ${step.late?.conditional ?? false}`).values(),
  ]);
  return paragraphs(
    ...kinds.filter((kind) => kind.length > RARE).map((kind) => summary(kind, page)),
    listing(kinds.filter((kind) => kind.length <= RARE).flat()),
  );
}
