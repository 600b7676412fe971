import type { Fleet } from '../fleet/index.js';
import { Real, type Term } from '../logic/index.js';

/** By host. Undefined for one that lacks the label. */
export type Column = readonly (Term | undefined)[];

/** Labels are text. To a goal, text that spells an integer or a boolean is that, and a fraction is text. */
export function labelTerm(value: Term): Term {
  if (value instanceof Real) return labelTerm(String(value.value));
  if (value === 'true' || value === 'false') return value === 'true';
  const isInteger = typeof value === 'string' && Number.isSafeInteger(Number(value)) && String(Number(value)) === value;
  return isInteger ? Number(value) : value;
}

const tables = new WeakMap<Fleet['hosts'], HostTable>();

/** The hosts and their labels, as goals see them. */
export class HostTable {
  readonly names: readonly string[];
  readonly positions: ReadonlyMap<Term, number>;
  readonly labels = new Map<string, (Term | undefined)[]>();
  /** Of all labels, as text. */
  readonly labelValues = new Set<string>();

  static of({ hosts }: Fleet): HostTable {
    if (!tables.has(hosts)) tables.set(hosts, new HostTable(hosts));
    return tables.get(hosts)!;
  }

  private constructor(hosts: Fleet['hosts']) {
    this.names = [...hosts.keys()];
    this.positions = new Map(this.names.map((name, host) => [name, host]));
    [...hosts.values()].forEach(({ labels }, host) => {
      for (const [label, value] of labels) {
        if (!this.labels.has(label)) this.labels.set(label, Array.from({ length: hosts.size }));
        this.labels.get(label)![host] = labelTerm(value);
        this.labelValues.add(value);
      }
    });
  }

  column(label: string, fallback?: Term): Column {
    const column = this.labels.get(label);
    return this.names.map((_, host) => column?.[host] ?? (fallback === undefined ? undefined : labelTerm(fallback)));
  }
}
