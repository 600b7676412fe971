import { groupBy } from '../../collections/index.js';
import { counted } from '../../diagnostics/index.js';
import {
  compareNames,
  formatAmount,
  formatMemory,
  formatSize,
  isReachable,
  type ObservedVm,
  type Snapshot,
  type Usage,
} from '../../fleet/index.js';
import { DOT, joined, line, styled, widest, type Line, type Role } from '../text/line.js';
import { naturalWidth, table } from '../text/table.js';
import type { Page } from './page.js';
import { firstNames } from './phrases.js';

const MOST_VMS = 40;
const STATE_ROLES = { running: 'good', stopped: 'harm', unknown: 'caution' } satisfies Record<string, Role>;

function stateOf(vm: ObservedVm, snapshot: Snapshot): keyof typeof STATE_ROLES {
  if (!isReachable(snapshot, vm.host)) return 'unknown';
  return vm.running ? 'running' : 'stopped';
}

function usage({ cpu, memory }: Usage = {}): string {
  const parts = [];
  if (cpu !== undefined) parts.push(formatAmount('cpu', cpu));
  if (memory !== undefined) parts.push(formatMemory(memory >= 10 ? Math.round(memory) : memory));
  return parts.join(', ');
}

function pidOf({ outputs }: ObservedVm): string {
  const pid = outputs?.pid;
  return typeof pid === 'number' || typeof pid === 'string' ? String(pid) : '';
}

export function vmTable(snapshot: Snapshot, page: Page): Line[] {
  const vms = [...snapshot.vms].sort(([a], [b]) => compareNames(a, b));
  if (vms.length === 0) return page.aside('No VM of this fleet was found.');
  if (page.overflows(vms.length, MOST_VMS)) {
    const rows = [...groupBy(vms, ([, vm]) => stateOf(vm, snapshot))].map(([state, group]) => {
      const names = group.map(([name]) => name);
      return {
        cells: [styled(STATE_ROLES[state], state), line(counted(group.length, 'VM'))],
        tail: styled('muted', firstNames(names, 3)),
      };
    });
    return table(rows, page.width);
  }

  const facts = vms.map(([name, vm]) => {
    const state = stateOf(vm, snapshot);
    return {
      place: [styled('strong', name), line(vm.host)],
      size: line(formatSize(vm.size)),
      state: styled(STATE_ROLES[state], state),
      pid: pidOf(vm),
      inUse: usage(vm.metrics),
    };
  });
  const titles = ['vm', 'host', 'size', 'state', facts.some(({ pid }) => pid) ? 'pid' : ''];
  const inColumns = [
    {
      cells: titles.map((title) => styled('muted', title)),
      tail: styled('muted', facts.some(({ inUse }) => inUse) ? 'in use' : ''),
    },
    ...facts.map(({ place, size, state, pid, inUse }) => ({
      cells: [...place, size, state, line(pid)],
      tail: line(inUse),
    })),
  ];
  if (naturalWidth(inColumns) <= page.width) return table(inColumns, page.width);

  const inWords = facts.map(({ place, size, state, pid, inUse }) => ({
    cells: place,
    tail: joined([state, size, line(pid && `pid ${pid}`), line(inUse && `uses ${inUse}`)], DOT),
  }));
  return table(inWords, page.width, widest(inWords.map(({ tail }) => tail)));
}
