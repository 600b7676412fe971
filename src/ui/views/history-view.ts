import { groupBy, sumOf } from '../../collections/index.js';
import { counted, figure } from '../../diagnostics/index.js';
import type { RunRecord, StepCount, StepRecord } from '../../state/history.js';
import { DOT, joined, line, paragraphs, styled, type Line } from '../text/line.js';
import { table, type Row } from '../text/table.js';
import { Page } from './page.js';
import { duration } from './phrases.js';
import { signed } from './step.js';

export interface HistoryView {
  readonly fleet: string;
  /** Newest first. */
  readonly runs: readonly RunRecord[];
  readonly all: boolean;
}

const MOST_RUNS = 20;
const MOST_NAMES = 3;

const RUN_OUTCOMES: Record<RunRecord['outcome'], Line> = {
  complete: styled('good', 'complete'),
  incomplete: styled('harm', 'incomplete'),
  interrupted: styled('caution', 'interrupted'),
  unfinished: styled('caution', 'unfinished'),
};

const STEP_OUTCOMES: Record<StepRecord['outcome'], Line> = {
  done: line('done'),
  failed: styled('harm', 'failed'),
  heldBack: styled('caution', 'held back'),
  planned: styled('caution', 'planned'),
};

/** In UTC, so that all of a team see the same. */
function moment(iso: string): string {
  return iso.replace(/T(\d\d:\d\d:\d\d)(\.\d+)?Z$/, ' $1Z');
}

function heading({ started, command, user, machine, outcome }: RunRecord): Line[] {
  return [line(moment(started)), styled('strong', command), line(`${user}@${machine}`), RUN_OUTCOMES[outcome]];
}

/** "created a, b, c and 7 more; failed to delete d". */
function summary(run: RunRecord, page: Page): string {
  const verb = ({ action, outcome }: StepRecord | StepCount): string => {
    if (outcome === 'done') return run.command === 'import' ? 'imported' : `${action}d`;
    return `${{ failed: 'failed to', heldBack: 'did not', planned: 'planned to' }[outcome]} ${action}`;
  };
  const parts = [...groupBy([...run.steps, ...(run.omitted ?? [])], verb)].map(([words, alike]) => {
    const names = [...new Set(alike.flatMap((each) => ('vm' in each ? [each.vm] : [])))];
    const omitted = sumOf(alike, (each) => ('count' in each ? each.count : 0));
    if (omitted === 0) return `${words} ${page.names(names, MOST_NAMES)}`;
    const shown = page.overflows(names.length, MOST_NAMES) ? names.slice(0, MOST_NAMES) : names;
    const rest = names.length - shown.length + omitted;
    return `${words} ${shown.length > 0 ? `${shown.join(', ')} and ${figure(rest)} more` : counted(rest, 'VM')}`;
  });
  return parts.join('; ') || 'no steps';
}

function stepRow({ action, vm, host, from, outcome, error }: StepRecord): Row {
  return {
    cells: [signed(action), styled('strong', vm), line(from === undefined ? host : `${from} → ${host}`)],
    tail: line(STEP_OUTCOMES[outcome], error !== undefined && `: ${error}`),
  };
}

function inFull(run: RunRecord, page: Page): Line[] {
  const seconds = (Date.parse(run.ended ?? '') - Date.parse(run.started)) / 1000;
  const facts = [seconds >= 0 && line(duration(seconds)), run.plan !== undefined && line(`saved plan ${run.plan}`)];
  return [
    ...page.prose(joined([...heading(run), ...facts], DOT)),
    ...table(run.steps.map(stepRow), page.width),
    ...(run.omitted ? page.aside(`Not kept one by one: ${summary({ ...run, steps: [] }, page)}`) : []),
  ];
}

function inBrief(runs: readonly RunRecord[], page: Page): Line[] {
  const shown = page.overflows(runs.length, MOST_RUNS) ? runs.slice(0, MOST_RUNS) : runs;
  const rows = shown.map((run) => ({ cells: heading(run), tail: line(summary(run, page)) }));
  const older = runs.length - shown.length;
  return [...table(rows, page.width), ...(older > 0 ? page.aside(`and ${counted(older, 'older run')}`) : [])];
}

export function historyLines({ fleet, runs, all }: HistoryView, width: number): Line[] {
  const page = new Page(width, all);
  if (runs.length === 0) return page.prose(`No run of ${fleet} is recorded in this state.`);
  const body = all ? paragraphs(...runs.map((run) => inFull(run, page))) : inBrief(runs, page);
  const unfinished = runs.slice(0, all ? undefined : MOST_RUNS).some(({ outcome }) => outcome === 'unfinished');
  return paragraphs(
    page.prose(styled('strong', fleet), DOT, counted(runs.length, 'run')),
    body,
    unfinished
      ? page.prose('An unfinished run is still at work, or was cut short. Any of its steps may have been done.')
      : [],
    page.wayToTheRest(),
  );
}
