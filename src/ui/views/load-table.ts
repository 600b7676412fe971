// Fits hosts' loads into the width at hand. Bars shrink first, then names; then the label goes, and last the bars.
import { BLANK, DOT, joined, line, paragraphs, styled, widest, type Line } from '../text/line.js';
import { GAP, MARGIN, table } from '../text/table.js';
import { abbreviated } from '../text/width.js';
import { figureColumn, gaugeBar, type Tense } from './gauge.js';
import { isAbsent, isOverloaded, type HostLoad } from './host-load.js';

const SHORTEST_BAR = 4;
const SHORTEST_NAME = 14;

export interface LoadTableStyle {
  readonly label: string | undefined;
  readonly tense: Tense;
  readonly width: number;
}

function marks(load: HostLoad, overloaded = isOverloaded(load)): Line {
  return joined(
    [
      load.host.maintenance && styled('caution', 'maintenance'),
      !load.reachable && styled('harm', 'unreachable'),
      overloaded && styled('harm', 'over 100%'),
    ],
    DOT,
  );
}

/** `cramped` says that something more than length had to be given up. */
function fitted(
  loads: readonly HostLoad[],
  style: LoadTableStyle,
  markOf = (load: HostLoad) => marks(load),
): { lines: Line[]; cramped: boolean } {
  const { label, tense, width } = style;
  const columns = (loads[0]?.gauges ?? []).map(({ dimension }, index) => ({
    title: styled('muted', dimension),
    figures: figureColumn(
      loads.flatMap(({ gauges }) => gauges[index] ?? []),
      tense,
    ),
  }));
  const labels = label === undefined ? [] : [label, ...loads.map(({ host }) => host.labels.get(label) ?? '')];
  const [labelTitle = BLANK, ...labelCells] = abbreviated(labels, Math.floor(width / 6)).map((text, index) =>
    styled(index === 0 ? 'muted' : 'plain', text),
  );
  const markRoom = Math.min('maintenance'.length, widest(loads.map(markOf)));
  const figureWidths = columns.map(({ title, figures }) => widest([title, ...figures]));
  const taken = [widest([labelTitle, ...labelCells]), ...figureWidths, markRoom];
  const free = width - MARGIN - taken.reduce((sum, each) => sum + (each > 0 ? each + GAP : 0), 0);

  const names = loads.map(({ host }) => host.name);
  const longestName = widest(['host', ...names].map((name) => line(name)));
  const shortestName = Math.min(longestName, SHORTEST_NAME);
  const besideBars = free - columns.length * (SHORTEST_BAR + 1);
  const cramped = besideBars < shortestName;
  if (cramped && label !== undefined) return { ...fitted(loads, { ...style, label: undefined }, markOf), cramped };
  const nameWidth = Math.min(longestName, cramped ? Math.max(shortestName, free) : besideBars);
  const longestBar = width >= 110 && width < Infinity ? 20 : 10;
  const barWidth = cramped ? 0 : Math.min(longestBar, Math.floor((free - nameWidth) / columns.length) - 1);

  const shownNames = abbreviated(names, nameWidth);
  const rows = loads.map((load, row) => ({
    cells: [
      line(shownNames[row] ?? ''),
      labelCells[row] ?? BLANK,
      ...load.gauges.map((gauge, at) => joined([gaugeBar(gauge, barWidth), columns[at]?.figures[row] ?? BLANK], ' ')),
    ],
    tail: markOf(load),
  }));
  const titles = { cells: [styled('muted', 'host'), labelTitle, ...columns.map(({ title }) => title)] };
  return { lines: table([titles, ...rows], width, markRoom), cramped };
}

/** Dimensions beyond cpu and memory that do not fit beside them get tables of their own, of the hosts that have them. */
export function loadTable(loads: readonly HostLoad[], style: LoadTableStyle): Line[] {
  const whole = fitted(loads, style);
  const dimensions = loads[0]?.gauges.length ?? 0;
  if (!whole.cramped || dimensions <= 2) return whole.lines;

  const pairFrom = (first: number): HostLoad[] =>
    loads.map((load) => ({ ...load, gauges: load.gauges.slice(first, first + 2) }));
  const overloaded = new Set(loads.filter(isOverloaded).map(({ host }) => host));
  const tables = [fitted(pairFrom(0), style, (load) => marks(load, overloaded.has(load.host))).lines];
  for (let first = 2; first < dimensions; first += 2) {
    const having = pairFrom(first).filter(({ gauges }) => !gauges.every(isAbsent));
    if (having.length > 0) tables.push(fitted(having, style, () => BLANK).lines);
  }
  return paragraphs(...tables);
}
