import { isMapping } from '../../collections/index.js';
import { didYouMean, quoted } from '../../diagnostics/index.js';
import { isLate, type DocumentPath, type Json, type Settings } from '../../fleet/index.js';
import { isMeantAsSecret } from '../../provider/secret-references.js';
import type { Report } from '../shape/report.js';

const KINDS = ['host', 'output', 'concat'];
const FORMS =
  'write `{ lazy: { host: VM } }`, `{ lazy: { output: [VM, NAME] } }` or `{ lazy: { concat: [PART, PART] } }`';

export const ONLY_IN_VM_SETTINGS = "a value that is known only during apply can stand only in a VM's `settings`";

/** Where a reference names a VM. */
export interface Mention {
  readonly vm: string;
  readonly of: 'host' | 'output';
  readonly path: DocumentPath;
}

const isWord = (value: unknown): value is string | number =>
  typeof value === 'number' || (typeof value === 'string' && value !== '');

/** As in `{ lazy: "db:host" }`, which would otherwise reach the provider as it is. */
function isWrittenAsLink(value: Json): boolean {
  return isMapping(value) && typeof value.lazy === 'string' && /[:.](host$|outputs\b)/.test(value.lazy);
}

function forEachReference(
  settings: Settings | readonly Json[],
  path: DocumentPath,
  visit: (reference: Settings, path: DocumentPath) => void,
): void {
  for (const [key, value] of Object.entries<Json>(settings)) {
    if (typeof value !== 'object' || value === null) continue;
    if (isWrittenAsLink(value) || isLate(value)) visit(value as Settings, [...path, key]);
    else forEachReference(value, [...path, key], visit);
  }
}

/** For the settings of a host or a provider, which are needed before any VM can be observed. */
export function refuseLateReferences(settings: Settings, path: DocumentPath, report: Report): void {
  forEachReference(settings, path, (_, at) => report.error(at, ONLY_IN_VM_SETTINGS, { hint: 'write the value' }));
}

/** Checks the form of each reference in a VM's settings, and gives the VMs that the sound ones name. */
export function checkLateReferences(settings: Settings, path: DocumentPath, report: Report): Mention[] {
  const mentions: Mention[] = [];
  const checkParts = (parts: readonly Json[], at: DocumentPath): void =>
    parts.forEach((part, index) => {
      if (isLate(part)) check(part, [...at, index]);
      else if (typeof part === 'object' && !isMeantAsSecret(part))
        report.error([...at, index], 'a part of `concat` must be text, a number, a secret or a lazy value', {
          hint: 'put it in quotes',
        });
    });
  const check = ({ lazy, ...others }: Settings, at: DocumentPath): void => {
    for (const key of Object.keys(others))
      report.error([...at, key], 'no other key may stand beside `lazy`', { part: 'key', hint: FORMS });
    const [entry, second] = isMapping(lazy) ? Object.entries<Json>(lazy) : [];
    if (!entry || second)
      return report.error([...at, 'lazy'], 'a lazy value needs exactly one of `host`, `output` and `concat`', {
        hint: FORMS,
      });
    const [kind, given] = entry;
    const place = [...at, 'lazy', kind];
    const items: readonly Json[] = Array.isArray(given) ? given : [];
    if (!KINDS.includes(kind))
      report.error(place, `a lazy value has no ${quoted(kind)}`, {
        part: 'key',
        hint: didYouMean(kind, KINDS) ?? FORMS,
      });
    else if (kind === 'host' && isWord(given)) mentions.push({ vm: String(given).normalize(), of: kind, path: place });
    else if (kind === 'output' && isWord(items[0]) && items.every(isWord))
      mentions.push({ vm: String(items[0]).normalize(), of: kind, path: [...place, 0] });
    else if (kind === 'concat' && items.length > 0) checkParts(items, place);
    else {
      const wanted = { host: 'name a VM', output: 'list a VM and the name of its output' }[kind] ?? 'list its parts';
      report.error(place, `${quoted(kind)} must ${wanted}`, { hint: FORMS });
    }
  };
  forEachReference(settings, path, check);
  return mentions;
}
