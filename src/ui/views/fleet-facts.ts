// What both the plan and the status say of the fleet as a whole.
import { counted } from '../../diagnostics/index.js';
import { formatSize, strangersOn, type Fleet } from '../../fleet/index.js';
import type { FleetView } from '../screen.js';
import { DOT, joined, line, styled, type Line } from '../text/line.js';
import type { Page } from './page.js';

export function header({ name, hosts, vms, rules }: Fleet, page: Page): Line[] {
  const counts = [counted(hosts.size, 'host'), counted(vms.size, 'VM'), counted(rules.size, 'rule')];
  return page.prose(joined([styled('strong', name), ...counts.map((count) => line(count))], DOT));
}

export function unreachableHosts({ snapshot }: FleetView, page: Page): Line[] {
  return page.section(
    styled('strong', 'Unreachable hosts'),
    [...snapshot.hosts].filter(([, host]) => !host.reachable),
    ([name, host]) => ({ cells: [styled('harm', name)], tail: line(host.error?.trim() ?? 'it did not answer') }),
  );
}

export function foreignVms({ snapshot }: FleetView, page: Page): Line[] {
  return page.section(
    line(styled('strong', 'Foreign VMs'), styled('muted', ' (they take room and are never touched)')),
    [...snapshot.hosts.keys()].flatMap((host) => strangersOn(snapshot, host).map((vm) => ({ ...vm, host }))),
    ({ name, host, size, fleet }) => ({
      cells: [line(name), line(host)],
      tail: line(formatSize(size), fleet !== undefined && line(DOT, `of the fleet ${fleet}`)),
    }),
  );
}

export function movedVms({ snapshot }: FleetView, page: Page): Line[] {
  const moves: { name: string; way: string }[] = [];
  snapshot.vms.forEach(({ host, movedFrom }, name) => {
    if (movedFrom !== undefined) moves.push({ name, way: `${movedFrom} → ${host}` });
  });
  return page.section(styled('strong', 'Moved outside sf since the last apply'), moves, ({ name, way }) => ({
    cells: [styled('caution', name)],
    tail: line(way),
  }));
}
