import { sumOf } from '../../../collections/index.js';
import { counted, figure } from '../../../diagnostics/index.js';
import { BLANK, DOT, joined, line, styled, type Line } from '../../text/line.js';
import { clipped, wrap } from '../../text/wrap.js';
import { duration } from '../../views/phrases.js';
import { doing, hasLooked, movesSpent, ROLE_TONES, roleText, ROUND_TONES, since } from '../facts.js';
import type { DaemonStatus } from '../status.js';
import { brief } from './columns.js';
import { sectionsOf, type Notice, type Section } from './sections.js';

export interface DashboardView {
  readonly status: DaemonStatus | undefined;
  readonly notices: readonly Notice[];
  readonly now: number;
}

/** In fewer lines, none is spared for a gap. */
const ROOMY = 20;

const facts = (...parts: (Line | false)[]): Line => joined(parts, DOT);

function tallies(status: DaemonStatus): Line {
  const { vms, moves, overrides } = status;
  const running = `${figure(vms.running)} of ${counted(vms.declared, 'VM')} running`;
  const budget = `${figure(moves.lastHour)} of ${counted(moves.perHour, 'move')} an hour`;
  return facts(
    styled(vms.running < vms.declared ? 'caution' : 'plain', running),
    styled(movesSpent(status) ? 'caution' : 'plain', budget),
    overrides.length > 0 && line(counted(overrides.length, 'override')),
  );
}

function heading(status: DaemonStatus, now: number, width: number, height: number): Line[] {
  const { fleet, role, started, lastRound: round, model } = status;
  const alarm = (what: string, why: string | undefined): Line[] => {
    if (why === undefined) return [];
    const lines = wrap(line(styled('harm', what), ' ', brief(why)), width, 2);
    const most = height >= ROOMY ? 2 : 1;
    return [...lines.slice(0, most - 1), joined(lines.slice(most - 1), ' ')].filter((each) => each.length > 0);
  };
  return [
    facts(
      styled('strong', fleet),
      styled(ROLE_TONES[role], roleText(status)),
      styled(status.activity === undefined ? 'plain' : 'active', doing(status, now) ?? ''),
      styled('muted', `up ${since(started, now)}`),
    ),
    ...alarm('The last good model is in force:', model.error),
    ...alarm('The last round failed:', round?.error),
    round
      ? facts(
          line(`Round ${figure(round.number)} `, styled(ROUND_TONES[round.outcome], round.outcome)),
          line(`${since(round.ended, now)} ago`),
          styled('muted', `took ${duration(round.seconds)}`),
        )
      : styled('muted', 'No round has ended yet'),
    ...(hasLooked(status) ? [tallies(status)] : []),
  ];
}

/** Deals out the lines one at a time, so that a long list takes only what the short ones leave. */
function shares(sections: readonly Section[], lines: number): number[] {
  const shown = sections.map(() => 0);
  for (let left = lines, before = Infinity; left < before;) {
    before = left;
    sections.forEach(({ count, headed }, at) => {
      const has = shown[at] ?? 0;
      const cost = has === 0 && headed ? 2 : 1;
      if (has === count || cost > left) return;
      shown[at] = has + 1;
      left -= cost;
    });
  }
  return shown;
}

function sectionLines(section: Section, shown: number): Line[] {
  const { title, summary = '', count } = section;
  const cut = shown < count && styled('muted', `${figure(shown)} of ${figure(count)} shown`);
  return [
    joined([styled('strong', title), cut, styled('muted', summary)], DOT),
    ...(shown > 0 ? section.rows(shown) : []),
  ];
}

/** Never wider or higher than it is told. */
export function dashboardLines({ status, notices, now }: DashboardView, width: number, height: number): Line[] {
  const top = status ? heading(status, now, width, height) : [styled('muted', 'Starting…')];
  const sections = sectionsOf(status, notices, width);
  const gap = height >= ROOMY ? [BLANK] : [];
  const shown = shares(sections, height - top.length - sumOf(sections, () => 1 + gap.length));
  const body = sections.flatMap((section, at) => [...gap, ...sectionLines(section, shown[at] ?? 0)]);
  return [...top, ...body].slice(0, height).map((each) => clipped(each, width));
}
