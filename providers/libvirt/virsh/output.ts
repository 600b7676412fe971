// What virsh prints with --quiet in the C locale.

export const linesOf = (text: string): string[] => text.split('\n').filter((line) => line.trim() !== '');

/** From lines such as `CPU(s):   8` or `  state.state=1`. */
export function fieldsOf(text: string): Map<string, string> {
  const pairs = linesOf(text).map((line) => /^([^:=]+)[:=](.*)$/.exec(line) ?? []);
  return new Map(pairs.map(([, key = '', value = '']) => [key.trim(), value.trim()]));
}

/** The number with which a field begins. */
export function numberIn(fields: ReadonlyMap<string, string> | undefined, key: string): number | undefined {
  const number = Number.parseFloat(fields?.get(key) ?? '');
  return Number.isFinite(number) ? number : undefined;
}

export const LIST_DOMAINS = ['list', '--all', '--uuid', '--name'];

/** Each domain's UUID by its name. Commands take the UUID, since virsh would read a name such as `7` as an id. */
export function uuidsByName(list: string): Map<string, string> {
  return new Map(
    linesOf(list).map((line) => {
      const [, uuid, name] = /^([\da-f-]{36}) (.+)$/s.exec(line) ?? [];
      if (uuid === undefined || name === undefined) throw new Error(`cannot read virsh's list of domains at: ${line}`);
      return [name, uuid];
    }),
  );
}

export const mibOf = (kib: number): number => Math.round(kib / 1024);
