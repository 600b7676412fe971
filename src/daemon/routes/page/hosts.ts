import { figure } from '../../../diagnostics/index.js';
import { formatAmount } from '../../../fleet/index.js';
import {
  allocatedShare,
  allocatedTone,
  HOST_TONES,
  hostsByConcern,
  tally,
  usedShare,
  usedTone,
} from '../../../ui/daemon/facts.js';
import type { DaemonStatus, HostStatus } from '../../../ui/daemon/status.js';
import { percent } from '../../../ui/views/gauge.js';
import { tag, type Content, type Markup } from './markup.js';
import { aside, pill, section } from './parts.js';

/** In SVG, since the page's policy allows no `style` attribute. */
function bar(kind: string, share: number | undefined, tone: typeof usedTone): Markup {
  const filled =
    share !== undefined &&
    tag(`rect.${tone(share)}`, [], { width: `${(Math.min(1, share) * 100).toFixed(1)}%`, height: '100%' });
  return tag(`svg.${kind}`, filled, { 'aria-hidden': 'true' });
}

function load(host: HostStatus, dimension: 'cpu' | 'memory'): Content {
  const resource = host[dimension];
  const [used, allocated] = [usedShare(resource), allocatedShare(resource)];
  const amount = (value: number | null): string => (value === null ? '?' : formatAmount(dimension, value));
  const inUse = used === undefined ? 'use unknown' : `${percent(used)} of ${amount(resource.capacity)}`;
  const given = allocated === undefined ? amount(resource.allocated) : percent(allocated);
  const figures = [
    tag(used === undefined ? 'span.muted' : 'span', inUse),
    tag((allocated ?? 0) > 1 ? 'span.harm' : 'span.muted', `${given} allocated`),
  ];
  return tag(
    'div',
    [tag('div.figures', figures), bar('used', used, usedTone), bar('allocated', allocated, allocatedTone)],
    {
      title: `${amount(resource.used)} in use; ${amount(resource.allocated)} of ${amount(resource.room)} allocated`,
    },
  );
}

export function hostsSection({ hosts }: DaemonStatus): Markup {
  return section(hostsByConcern(hosts), {
    id: 'hosts',
    title: 'Hosts',
    summary: tally(hosts, HOST_TONES),
    none: 'This daemon has observed no host.',
    headings: ['Host', 'VMs', 'CPU', 'Memory'],
    cells: (host) => [
      [tag('b', host.name), ' ', host.state !== 'up' && pill(HOST_TONES[host.state], host.state), aside(host.error)],
      figure(host.vms),
      load(host, 'cpu'),
      load(host, 'memory'),
    ],
  });
}
