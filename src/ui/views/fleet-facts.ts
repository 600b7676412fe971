// What both the plan and the status say of the fleet as a whole.
import { counted } from '../../diagnostics/index.js';
import type { Fleet } from '../../fleet/index.js';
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
