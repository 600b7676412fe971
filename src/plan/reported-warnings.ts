import { append } from '../collections/index.js';
import { listed, quoted, warning, type Problem } from '../diagnostics/index.js';
import type { Fleet, Snapshot } from '../fleet/index.js';

/** What providers say of the model's hosts: one warning for all hosts with the same text. */
export function reportedWarnings(fleet: Fleet, snapshot: Snapshot): Problem[] {
  const hostsBy = new Map<string, string[]>();
  snapshot.hosts.forEach(({ warning: text }, host) => {
    if (text !== undefined && fleet.hosts.has(host)) append(hostsBy, text, host);
  });
  return [...hostsBy].map(([text, hosts]) => warning(`${listed(hosts.map(quoted))}: ${text}`));
}
