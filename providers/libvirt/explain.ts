// libvirt's words for the mistakes that settings most often have, in the terms of the model.
import { VirshError } from './virsh/virsh.js';

const PLAIN_WORDS: readonly (readonly [RegExp, (name: string, host: string) => string])[] = [
  [
    /no network with matching name '(.*)'/,
    (name, host) => `${host} has no network ${name} (\`virsh net-list --all\` shows those that it has)`,
  ],
  [
    /network '(.*)' is not active/,
    (name, host) => `the network ${name} is not active on ${host} (use \`virsh net-start\` and \`net-autostart\`)`,
  ],
  [
    /Cannot get interface MTU on '(.*)': No such device/,
    (name, host) => `${host} has no bridge ${name} (\`ip link show type bridge\` there shows those that it has)`,
  ],
  [
    /domain '(.*)' is already defined with uuid/,
    (name, host) => `the domain ${name} on ${host} has its UUID, as after a rename (rename that back, or undefine it)`,
  ],
];

export function explained(thrown: unknown, host: string): unknown {
  if (!(thrown instanceof VirshError)) return thrown;
  for (const [pattern, say] of PLAIN_WORDS) {
    const name = pattern.exec(thrown.message)?.[1];
    if (name !== undefined) return new VirshError(say(`\`${name}\``, `\`${host}\``), thrown.unsure);
  }
  const message = thrown.message.replace(/^Failed to define domain from \S+:/, 'libvirt refuses its definition:');
  return new VirshError(message, thrown.unsure);
}
