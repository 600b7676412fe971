// Valibot's own parser gives nothing back once one field is wrong, stops at the first unknown key and drops keys such
// as `constructor`. So containers are walked here, and only single values are left to it.
import * as v from 'valibot';
import { isMapping } from '../../collections/index.js';
import type { DocumentPath } from '../../fleet/index.js';
import { membersOfMapping } from '../members.js';
import { keyMeantBy, missingKeys, notAList, notAMapping, unknownChoice, unknownKey, wrongValue } from './complaints.js';
import { excerpt, type Report } from './report.js';
import { nameKey, valueReader } from './values.js';

/**
 * What could be read of a value. Undefined stands for what was wrong and is reported already, so a field that is
 * present but undefined must cause no further problem.
 */
export type Read<Schema> = Schema extends { pipe: unknown } | { type: 'picklist' }
  ? v.InferOutput<Schema & v.GenericSchema>
  : Schema extends { wrapped: infer Inner }
    ? Read<Inner>
    : Schema extends { entries: infer Entries; rest: infer Rest }
      ? ReadMap<Entries[keyof Entries] | Rest>
      : Schema extends { entries: infer Entries }
        ? { readonly [Key in keyof Entries]?: Read<Entries[Key]> | undefined }
        : Schema extends { type: 'record'; value: infer Value }
          ? ReadMap<Value>
          : Schema extends { item: infer Item }
            ? readonly (Read<Item> | undefined)[]
            : Schema extends { type: 'union'; options: [unknown, infer List] }
              ? Read<List>
              : Schema extends { type: 'variant'; options: (infer Option)[] }
                ? Read<Option>
                : v.InferOutput<Schema & v.GenericSchema>;

type ReadMap<Value> = ReadonlyMap<string, Read<Value> | undefined>;

type Entries = Readonly<Record<string, v.GenericSchema>>;
type Container =
  | { type: 'optional' | 'nullish'; wrapped: v.GenericSchema }
  | { type: 'picklist'; options: readonly string[] }
  | { type: 'strict_object' | 'loose_object'; entries: Entries }
  | { type: 'object_with_rest'; entries: Entries; rest: v.GenericSchema }
  | { type: 'record'; key: v.GenericSchema; value: v.GenericSchema }
  | { type: 'array'; item: v.GenericSchema }
  | { type: 'union'; options: [v.GenericSchema, v.GenericSchema] }
  | { type: 'variant'; key: string; options: { entries: Entries }[] };

type Reader = (value: unknown) => unknown;

/** One item, or a list of them. It is read as a list. */
export function oneOrMany<Item extends v.GenericSchema>(
  item: Item,
): v.UnionSchema<[Item, v.ArraySchema<Item, undefined>], undefined> {
  return v.union([item, v.array(item)]);
}

/** Reads as much of `data` as has the shape of `schema`, and reports the rest. `at` is where `data` stands. */
export function readShape<Schema extends v.GenericSchema>(
  schema: Schema,
  data: unknown,
  report: Report,
  at: DocumentPath = [],
): Read<Schema> | undefined {
  return new ReaderFactory(report, [...at]).readerOf(schema)(data) as Read<Schema> | undefined;
}

class ReaderFactory {
  constructor(
    private readonly report: Report,
    /** Where the readers are now. One shared stack spares an array for each value. */
    private readonly path: (string | number)[],
  ) {}

  readerOf(schema: v.GenericSchema): Reader {
    if ('pipe' in schema) return this.single(schema);
    const container = schema as unknown as Container;
    switch (container.type) {
      case 'optional':
      case 'nullish':
        return this.readerOf(container.wrapped);
      case 'picklist':
        return this.choice(container.options);
      case 'strict_object':
      case 'loose_object':
        return this.fields(container.entries, container.type === 'strict_object');
      case 'object_with_rest':
        return this.map(nameKey, container.rest, container.entries);
      case 'record':
        return this.map(container.key, container.value, {});
      case 'array':
        return this.list(container.item);
      case 'union': {
        const [one, many] = [this.readerOf(container.options[0]), this.readerOf(container.options[1])];
        return (value) => (Array.isArray(value) ? many(value) : [one(value)]);
      }
      case 'variant':
        return this.variant(container.key, container.options);
    }
  }

  private at(step: string | number, read: Reader, value: unknown): unknown {
    this.path.push(step);
    const result = read(value);
    this.path.pop();
    return result;
  }

  private single(schema: v.GenericSchema): Reader {
    const parse = valueReader(schema);
    // A large fleet has few distinct numbers.
    const numbers = new Map<unknown, unknown>();
    return (value) => {
      const known = typeof value === 'number' ? numbers.get(value) : undefined;
      if (known !== undefined) return known;
      const parsed = parse(value);
      if (parsed === undefined) wrongValue(this.report, this.path, value, descriptionOf(schema));
      else if (typeof value === 'number') numbers.set(value, parsed);
      return parsed;
    };
  }

  private choice(options: readonly string[]): Reader {
    return (value) => {
      const chosen = optionFor(value, options);
      if (chosen === undefined) unknownChoice(this.report, this.path, value, options);
      return chosen;
    };
  }

  private list(item: v.GenericSchema): Reader {
    const read = this.readerOf(item);
    return (value) => {
      if (Array.isArray(value)) return value.map((member, index) => this.at(index, read, member));
      notAList(this.report, this.path, value);
      return undefined;
    };
  }

  private mappingOf(value: unknown): Record<string, unknown> | undefined {
    if (isMapping(value)) return value;
    if (value === null) return {};
    notAMapping(this.report, this.path, value);
    return undefined;
  }

  private map(keySchema: v.GenericSchema, rest: v.GenericSchema, entries: Entries): Reader {
    const parseKey = valueReader(keySchema);
    const readRest = this.readerOf(rest);
    const readers = new Map(Object.entries(entries).map(([key, schema]) => [key, this.readerOf(schema)]));
    return (value) => {
      const mapping = this.mappingOf(value);
      if (!mapping) return undefined;
      const result = new Map<unknown, unknown>();
      let mayRepeat = false;
      const { keys, values } = membersOfMapping(mapping);
      keys.forEach((key, index) => {
        const composed = parseKey(key);
        if (composed !== key) mayRepeat = true;
        if (composed === undefined) {
          this.report.error([...this.path, key], `the key must be ${descriptionOf(keySchema)}`, { part: 'key' });
        } else if (mayRepeat && result.has(composed)) {
          const hint = 'two keys differ only in how their accents are encoded; rename or remove one';
          this.report.error([...this.path, key], `duplicate key ${excerpt(key)}`, { part: 'key', hint });
        }
        result.set(composed ?? key, this.at(key, readers.get(key) ?? readRest, values[index]));
      });
      return result;
    };
  }

  private fields(entries: Entries, isStrict: boolean): Reader {
    const fields = new Map(
      Object.entries(entries).map(([key, schema]) => [key, { read: this.readerOf(schema), type: schema.type }]),
    );
    const known = [...fields.keys()];
    const meanings = new Map<string, string | undefined>();
    const required = known.filter((key) => !['optional', 'nullish'].includes(fields.get(key)?.type ?? ''));
    return (value) => {
      const mapping = this.mappingOf(value);
      if (!mapping) return undefined;
      const result: Record<string, unknown> = {};
      for (const key in mapping) {
        const field = fields.get(key);
        const given = mapping[key];
        if (field) {
          if (given !== null || field.type !== 'nullish') result[key] = this.at(key, field.read, given);
          continue;
        }
        // The field that was meant counts as wrong, not as missing too.
        if (!meanings.has(key)) meanings.set(key, keyMeantBy(key, known));
        const meant = meanings.get(key);
        const replacesField = meant !== undefined && !(meant in mapping);
        if (replacesField) result[meant] = undefined;
        if (replacesField || isStrict) unknownKey(this.report, [...this.path, key], known);
      }
      for (const key of required) {
        if (key in result) continue;
        const missing = required.filter((other) => !(other in result));
        missingKeys(this.report, this.path, missing);
        break;
      }
      return result;
    };
  }

  /** Each option has a picklist at `key`. Where none is chosen, the fields of any option are still checked. */
  private variant(key: string, options: readonly { entries: Entries }[]): Reader {
    const readers = new Map<string | undefined, Reader>();
    const types: string[] = [];
    const anyField: Record<string, v.GenericSchema> = {};
    for (const { entries } of options) {
      const read = this.fields(entries, true);
      for (const type of (entries[key] as v.PicklistSchema<string[], undefined>).options) {
        readers.set(type, read);
        types.push(type);
      }
      for (const [field, schema] of Object.entries(entries)) anyField[field] = v.nullish(schema);
    }
    const readAny = this.fields({ ...anyField, [key]: v.picklist(types) }, true);
    return (value) => (readers.get(optionFor(isMapping(value) && value[key], types)) ?? readAny)(value);
  }
}

function descriptionOf(schema: v.GenericSchema): string {
  return v.getDescription(schema) ?? schema.expects;
}

function optionFor(value: unknown, options: readonly string[]): string | undefined {
  const typed = typeof value === 'string' ? value.trim().toLowerCase() : undefined;
  return typed !== undefined && options.includes(typed) ? typed : undefined;
}
