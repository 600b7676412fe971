import { BLANK, DOT, joined, line, styled, type Line } from '../../text/line.js';
import { DECISION_TONES, HOST_TONES, policiesByConcern, POLICY_TONES, seenTexts, tally } from '../facts.js';
import type { DaemonStatus, LogEntry } from '../status.js';
import { brief, columns, nameCells } from './columns.js';
import { hostRows } from './host-rows.js';

export interface Notice extends LogEntry {
  /** In ISO 8601. */
  readonly time: string;
}

/** A list that is cut to the room at hand. */
export interface Section {
  readonly title: string;
  readonly summary?: string;
  readonly count: number;
  /** Whether `rows` begins with a line of titles. */
  readonly headed?: boolean;
  rows(first: number): Line[];
}

const LEVELS: Record<LogEntry['level'], Line> = {
  info: styled('muted', 'note'),
  warn: styled('caution', 'warning'),
  error: styled('harm', 'error'),
};

const saw = (texts: readonly string[]): Line => styled('muted', brief(texts.join(', ')));

function hosts({ hosts: all }: DaemonStatus, width: number): Section {
  return {
    title: 'Hosts',
    summary: tally(all, HOST_TONES),
    count: all.length,
    headed: true,
    rows: (first) => hostRows(all, first, width),
  };
}

function policies({ policies: all }: DaemonStatus, width: number): Section {
  const rows = (first: number): Line[] => {
    const shown = policiesByConcern(all).slice(0, first);
    const names = nameCells(
      shown.map(({ name }) => name),
      width,
    );
    return columns(
      shown.map(({ state, detail = '', seen }, at) => [
        names[at] ?? BLANK,
        styled(POLICY_TONES[state], state),
        joined([line(brief(detail)), saw(seenTexts(seen))], DOT),
      ]),
    );
  };
  return { title: 'Policies', summary: tally(all, POLICY_TONES), count: all.length, rows };
}

function held({ held: all }: DaemonStatus): Section {
  return {
    title: 'Held back',
    count: all.length,
    rows: (first) => columns(all.slice(0, first).map(({ step, why }) => [styled('caution', step), line(brief(why))])),
  };
}

function recent(decisions: DaemonStatus['decisions'], notices: readonly Notice[]): Section {
  const all = [...decisions, ...notices].sort((a, b) => Date.parse(b.time) - Date.parse(a.time));
  const cells = (each: (typeof all)[number]): Line[] => [
    styled('muted', each.time.slice(11, 19)),
    'level' in each ? LEVELS[each.level] : styled(DECISION_TONES[each.outcome], each.outcome),
    joined([line(brief(each.message)), 'seen' in each && saw(seenTexts(each.seen))], DOT),
  ];
  return {
    title: 'Recent',
    summary: 'UTC',
    count: all.length,
    rows: (first) => columns(all.slice(0, first).map(cells)),
  };
}

export function sectionsOf(status: DaemonStatus | undefined, notices: readonly Notice[], width: number): Section[] {
  const ofFleet = status ? [hosts(status, width), policies(status, width), held(status)] : [];
  return [...ofFleet, recent(status?.decisions ?? [], notices)].filter(({ count }) => count > 0);
}
