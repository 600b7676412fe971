import { groupBy, sumOf } from '../../collections/index.js';
import { counted, figure } from '../../diagnostics/index.js';
import type { RunRecord, StepCount, StepRecord } from '../../state/history.js';
import type { Decision } from '../../state/leader.js';
import { DOT, joined, line, paragraphs, styled, widest, type Line } from '../text/line.js';
import { GAP, layOut, MARGIN, table, TAIL_ROOM, type Row } from '../text/table.js';
import { indented } from '../text/wrap.js';
import { decisionCells, decisionDetails } from './decision-view.js';
import { Page } from './page.js';
import { duration, moment } from './phrases.js';
import { signed } from './step.js';

export interface HistoryView {
  readonly fleet: string;
  /** Newest first. */
  readonly runs: readonly RunRecord[];
  /** Newest first. */
  readonly decisions: readonly Decision[];
  readonly all: boolean;
}

type Entry = RunRecord | Decision;

const MOST_ENTRIES = 20;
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

const isRun = (entry: Entry): entry is RunRecord => 'command' in entry;

/** Each list keeps its own order, which is true even where the clocks of two machines disagree. */
function merged(runs: readonly RunRecord[], decisions: readonly Decision[]): Entry[] {
  const entries: Entry[] = [];
  let next = 0;
  for (const run of runs) {
    const started = Date.parse(run.started);
    for (let decision; (decision = decisions[next]) && Date.parse(decision.time) > started; next++)
      entries.push(decision);
    entries.push(run);
  }
  return [...entries, ...decisions.slice(next)];
}

/** "2 older runs and 1 older decision". */
function tally(entries: readonly Entry[], adjective = ''): string {
  const runs = entries.filter(isRun).length;
  return Object.entries({ run: runs, decision: entries.length - runs })
    .flatMap(([kind, count]) => (count > 0 ? counted(count, adjective + kind) : []))
    .join(' and ');
}

function heading(entry: Entry): Line[] {
  if (!isRun(entry)) return [line(moment(entry.time)), ...decisionCells(entry)];
  const { started, command, user, machine, outcome } = entry;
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

function runInFull(run: RunRecord, page: Page): Line[] {
  const seconds = (Date.parse(run.ended ?? '') - Date.parse(run.started)) / 1000;
  const facts = [seconds >= 0 && line(duration(seconds)), run.plan !== undefined && line(`saved plan ${run.plan}`)];
  return [
    ...page.prose(joined([...heading(run), ...facts], DOT)),
    ...table(run.steps.map(stepRow), page.width),
    ...(run.omitted ? page.aside(`Not kept one by one: ${summary({ ...run, steps: [] }, page)}`) : []),
  ];
}

function decisionInFull(decision: Decision, page: Page): Line[] {
  return [
    ...page.prose(joined(heading(decision), DOT)),
    ...indented(line(decision.message), page.width, MARGIN),
    ...decisionDetails(decision, page, MARGIN),
  ];
}

function inFull(entries: readonly Entry[], page: Page): Line[] {
  return paragraphs(...entries.map((entry) => (isRun(entry) ? runInFull(entry, page) : decisionInFull(entry, page))));
}

function inBrief(entries: readonly Entry[], page: Page): Line[] {
  const rows = entries.map((entry) => {
    const tail = line(isRun(entry) ? summary(entry, page) : entry.message);
    return { entry, cells: heading(entry), tail };
  });
  const draw = layOut(rows, page.width, Math.min(TAIL_ROOM, widest(rows.map(({ tail }) => tail))));
  return rows.flatMap(({ entry, ...row }) => [
    ...draw(row),
    ...(isRun(entry) ? [] : decisionDetails(entry, page, MARGIN + GAP)),
  ]);
}

export function historyLines({ fleet, runs, decisions, all }: HistoryView, width: number): Line[] {
  const page = new Page(width, all);
  const entries = merged(runs, decisions);
  if (entries.length === 0) return page.prose(`No run of ${fleet} is recorded in this state.`);
  const shown = page.overflows(entries.length, MOST_ENTRIES) ? entries.slice(0, MOST_ENTRIES) : entries;
  const older = entries.slice(shown.length);
  const unfinished = shown.some(({ outcome }) => outcome === 'unfinished');
  return paragraphs(
    page.prose(styled('strong', fleet), DOT, tally(entries)),
    [
      ...(all ? inFull : inBrief)(shown, page),
      ...(older.length > 0 ? page.aside(`and ${tally(older, 'older ')}`) : []),
    ],
    unfinished
      ? page.prose('An unfinished run is still at work, or was cut short. Any of its steps may have been done.')
      : [],
    page.wayToTheRest(),
  );
}
