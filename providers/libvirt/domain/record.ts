// What sf keeps in a domain's metadata. It moves with the domain, and tells the next run what an earlier one began.
import { childOf, element, elementIn, findAll, put, textAt, xmlText, type Element } from '../xml.js';

export const NAMESPACE = 'urn:smartfrog:vm';
export const PREFIX = 'sf';
const VERSION = '1';

/** A volume to delete unless a domain uses it. It is noted before it is made or given up, so that none is forgotten. */
export interface LooseVolume {
  readonly host: string;
  readonly path: string;
  /** It could not be deleted. That is worth another try, but no step of its own. */
  readonly deferred?: boolean;
}

export interface VmRecord {
  readonly mark: string;
  /** The domain is a shell, without the disks and devices of its settings. */
  readonly incomplete: boolean;
  /** Where the volumes are that sf made for it. */
  readonly pool: string | undefined;
  readonly loose: readonly LooseVolume[];
  /** The aliases of the items that `devices` had at the import. */
  readonly imported: readonly string[];
  /** The slots that the items of `devices` hold, if any. */
  readonly slots?: readonly string[] | undefined;
}

export const newRecord = (mark: string): VmRecord => ({
  mark,
  incomplete: false,
  pool: undefined,
  loose: [],
  imported: [],
});

const elementOf = (domain: Element): Element | undefined =>
  findAll(domain, 'metadata/vm').find(({ namespaceURI }) => namespaceURI === NAMESPACE);

/** A clone has its original's metadata, and so has a domain that was renamed. Neither is the VM that was marked. */
export function recordIn(domain: Element): VmRecord | undefined {
  const record = elementOf(domain);
  const mark = textAt(record, 'mark');
  const isItsOwn = ['name', 'uuid'].every((key) => textAt(record, key) === textAt(domain, key));
  if (mark === undefined || !isItsOwn) return undefined;
  const slots = findAll(record, 'slot').map((slot) => textAt(slot, '@name') ?? '');
  return {
    mark,
    incomplete: textAt(record, '@incomplete') === 'yes',
    pool: textAt(record, '@pool'),
    loose: findAll(record, 'loose').map((volume) => ({
      host: textAt(volume, '@host') ?? '',
      path: textAt(volume, '@path') ?? '',
      deferred: textAt(volume, '@deferred') === 'yes',
    })),
    imported: findAll(record, 'imported').map((device) => textAt(device, '@alias') ?? ''),
    ...(slots.length > 0 && { slots }),
  };
}

export const hasNewerRecord = (domain: Element): boolean =>
  (textAt(elementOf(domain), '@version') ?? VERSION) !== VERSION;

function build(domain: Element, record: VmRecord, make: typeof element): Element {
  const { mark, incomplete, pool, loose, imported, slots = [] } = record;
  const yes = (condition: boolean | undefined): string | undefined => (condition ? 'yes' : undefined);
  return make(
    'vm',
    { version: VERSION, incomplete: yes(incomplete), pool },
    ...['name', 'uuid'].map((key) => make(key, {}, textAt(domain, key))),
    make('mark', {}, mark),
    ...imported.map((alias) => make('imported', { alias })),
    ...slots.map((name) => make('slot', { name })),
    ...loose.map(({ host, path, deferred }) => make('loose', { host, path, deferred: yes(deferred) })),
  );
}

/** For `virsh metadata`, which adds the namespace. */
export const recordText = (domain: Element, record: VmRecord): string => xmlText(build(domain, record, element));

export function setRecord(domain: Element, record: VmRecord): void {
  const made = build(domain, record, (name, attributes, ...content) =>
    elementIn(NAMESPACE, `${PREFIX}:${name}`, attributes, ...content),
  );
  put(childOf(domain, 'metadata'), elementOf(domain), made);
}

export function withLoose(record: VmRecord, host: string, paths: readonly string[]): VmRecord {
  return { ...record, loose: [...record.loose, ...paths.map((path) => ({ host, path }))] };
}
