import { figure } from '../../../diagnostics/index.js';
import { BLANK, line, styled, widest, type Line } from '../../text/line.js';
import { bar } from '../../views/bar.js';
import { percent } from '../../views/gauge.js';
import { allocatedShare, allocatedTone, HOST_TONES, hostsByConcern, usedShare, usedTone } from '../facts.js';
import type { HostStatus, ResourceStatus } from '../status.js';
import { brief, columns, nameCells } from './columns.js';

/** The gaps, the count of VMs, and the start of a host's state. */
const BESIDE_LOADS = 26;
const SHORTEST_BAR = 4;
const LONGEST_BAR = 20;

const figureOf = (share: number | undefined): string => (share === undefined ? '?' : percent(share)).padStart(4);

function gauge(share: number | undefined, width: number, tone: typeof usedTone): Line {
  const role = share === undefined ? 'muted' : share > 1 ? 'harm' : 'plain';
  const figures = styled(role, figureOf(share));
  if (width === 0) return figures;
  return line(share === undefined ? styled('muted', '·'.repeat(width)) : bar(share, width, tone(share)), ' ', figures);
}

function allocation(resource: ResourceStatus): Line {
  const share = allocatedShare(resource);
  return styled((share ?? 0) > 1 ? 'harm' : 'muted', figureOf(share));
}

function remark({ state, error }: HostStatus): Line {
  return state === 'up' ? BLANK : line(styled(HOST_TONES[state], state), error !== undefined && ` ${brief(error)}`);
}

/** Titles, and a line for each of the first hosts. Bars show what is in use or, where no host says, what is allocated. */
export function hostRows(all: readonly HostStatus[], first: number, width: number): Line[] {
  const hosts = hostsByConcern(all).slice(0, first);
  const measured = all.some(({ cpu, memory }) => cpu.used !== null || memory.used !== null);
  const both = measured && width >= 70;
  const names = nameCells(['host', ...hosts.map(({ name }) => name)], width);
  const room = Math.floor((width - widest(names) - BESIDE_LOADS) / 2) - (both ? 12 : 5);
  const barWidth = room < SHORTEST_BAR ? 0 : Math.min(LONGEST_BAR, room);

  const load = (resource: ResourceStatus): Line[] => [
    measured
      ? gauge(usedShare(resource), barWidth, usedTone)
      : gauge(allocatedShare(resource), barWidth, allocatedTone),
    both ? allocation(resource) : BLANK,
  ];
  const titles = (name: string): string[] => [`${name} ${measured ? 'used' : 'alloc'}`, both ? 'alloc' : ''];
  return columns([
    ['host', ' VMs', ...titles('cpu'), ...titles('mem')].map((title) => styled('muted', title)),
    ...hosts.map((host, at) => [
      names[at + 1] ?? BLANK,
      line(figure(host.vms).padStart(4)),
      ...load(host.cpu),
      ...load(host.memory),
      remark(host),
    ]),
  ]);
}
