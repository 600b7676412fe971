import { counted, quoted } from '../../diagnostics/index.js';
import { sortNames, type DocumentPath } from '../../fleet/index.js';
import { isUnreadable } from '../shape/collections.js';
import type { Report } from '../shape/report.js';

export const MAX_MEMBERS = 200_000;
const MAX_REFERENCES = 5_000_000;

type Declarations = ReadonlyMap<string, { readonly count?: number | undefined } | undefined>;

/** The names of all hosts, or of all VMs, with `count` expanded; and what a name in a list stands for. */
export class Roster {
  readonly noun: string;
  private readonly membersByCountedName = new Map<string, readonly string[]>();
  private readonly countedNameByMember = new Map<string, string>();
  /** Declarations whose `count` could not be read, so that any number after their name may be right. */
  private readonly uncountable = new Set<string>();
  private references = 0;

  /** Without `declarations`, the section could not be read and no name is called unknown. */
  constructor(
    private readonly section: 'hosts' | 'vms',
    private readonly declarations: Declarations | undefined,
    private readonly report: Report,
  ) {
    this.noun = section === 'vms' ? 'VM' : 'host';
    const counts = new Map<string, number>();
    declarations?.forEach((fields, name) => {
      if (!fields || isUnreadable(fields, 'count')) this.uncountable.add(name);
      else if (fields.count !== undefined) counts.set(name, fields.count);
    });
    let total = (declarations?.size ?? 0) - counts.size;
    for (const [name, count] of counts) {
      if (total + count <= MAX_MEMBERS) {
        total += count;
        this.expand(name, count);
      } else {
        this.uncountable.add(name);
        const message = `with this \`count\`, the fleet is over the limit of ${counted(MAX_MEMBERS, this.noun)}`;
        report.error([section, name, 'count'], message, { hint: 'lower it, or split the fleet' });
      }
    }
  }

  /** The members of a declaration: itself, unless it has a `count`. */
  membersOf(declared: string): readonly string[] {
    return this.membersByCountedName.get(declared) ?? [declared];
  }

  declarationOf(member: string): string {
    return this.countedNameByMember.get(member) ?? member;
  }

  /** The single names that a list stands for, sorted. Undefined if one of them is wrong, which is then reported. */
  resolveList(names: readonly (string | undefined)[], path: DocumentPath): string[] | undefined {
    const members: string[] = [];
    let isWhole = true;
    for (let index = 0; index < names.length; index++) {
      const name = names[index];
      if (name === undefined || !this.has(name)) {
        isWhole = false;
        if (name !== undefined) this.reportUnknown(name, [...path, index]);
        continue;
      }
      const group = this.membersByCountedName.get(name);
      if (!group) members.push(name);
      else if (this.mayRefer(group.length, path)) for (const member of group) members.push(member);
      else isWhole = false;
    }
    return isWhole ? sortNames(members) : undefined;
  }

  /** For a place that takes a single name. */
  resolveOne(name: string, path: DocumentPath, otherWay = ', or use a `pin` rule'): string | undefined {
    const group = this.membersByCountedName.get(name);
    if (!group && this.has(name)) return name;
    if (!group) this.reportUnknown(name, path);
    else
      this.report.error(
        path,
        `${quoted(name)} stands for ${counted(group.length, this.noun)}, and one is needed here`,
        {
          hint: `name a member, such as ${quoted(`${name}0`)}${otherWay}`,
        },
      );
    return undefined;
  }

  /** Counts against one limit for the whole model, since a few short lists of counted names can stand for billions. */
  mayRefer(count: number, path: DocumentPath): boolean {
    const wasWithin = this.references <= MAX_REFERENCES;
    this.references += count;
    if (this.references <= MAX_REFERENCES) return true;
    if (wasWithin)
      this.report.error(path, `lists expand past the limit of ${counted(MAX_REFERENCES, `${this.noun} name`)} in all`, {
        hint: 'use fewer or smaller lists, or split the fleet',
      });
    return false;
  }

  private has(name: string): boolean {
    return this.declarations?.has(name) === true ? !this.uncountable.has(name) : this.countedNameByMember.has(name);
  }

  private expand(declared: string, count: number): void {
    const members = Array.from({ length: count }, (_, index) => `${declared}${index}`);
    this.membersByCountedName.set(declared, members);
    const rivals = new Set<string>();
    for (const member of members) {
      const rival = this.declarations?.has(member) ? member : this.countedNameByMember.get(member);
      if (rival === undefined) this.countedNameByMember.set(member, declared);
      else if (!rivals.has(rival)) {
        rivals.add(rival);
        this.report.error(
          [this.section, declared, 'count'],
          `\`count\` makes the name ${quoted(member)}, which is taken`,
          {
            note: { message: `${quoted(rival)} has that name too`, path: [this.section, rival], part: 'key' },
            hint: `rename one of them; a counted name such as ${quoted(`${declared}-`)} keeps its numbers apart`,
          },
        );
      }
    }
  }

  private reportUnknown(name: string, path: DocumentPath): void {
    const { declarations } = this;
    if (!declarations) return;
    const prefixes = prefixesOf(name);
    if (this.uncountable.has(name) || prefixes.some((prefix) => this.uncountable.has(prefix))) return;
    const countedName = prefixes.find((prefix) => this.membersByCountedName.has(prefix));
    const hint =
      countedName === undefined
        ? this.report.suggest(name, () => [...declarations.keys(), ...this.countedNameByMember.keys()])
        : `${quoted(countedName)} has ${counted(this.membersOf(countedName).length, 'member')}, numbered from 0`;
    this.report.error(path, `unknown ${this.noun} ${quoted(name)}`, {
      hint: hint ?? `declare it under ${quoted(this.section)}, or remove it here`,
    });
  }
}

/** The counted names of which a name could be a member: `web1` and `web` for `web12`. */
function prefixesOf(name: string): string[] {
  const prefixes: string[] = [];
  for (let end = name.length - 1; /\d/.test(name.charAt(end)); end--) prefixes.push(name.slice(0, end));
  return prefixes;
}
