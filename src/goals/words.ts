import type { Span } from '../diagnostics/index.js';
import type { Fleet, GoalRule, GoalValue } from '../fleet/index.js';
import { isStruct, listOf, Opaque, Real, Struct, Var, type Term } from '../logic/index.js';
import { HostTable } from './host-table.js';
import { COMPARISONS, indicatorOf, itemsIn, LABEL_GOALS } from './vocabulary.js';

/** What the place of a word calls for. Where it is `compared`, that may be with a host or with any value. */
type Role = 'any' | 'host' | 'vm' | 'compared' | 'label' | 'label with default' | 'label value' | 'default';

/** A word or a quoted text in a goal. */
export interface Mention {
  readonly name: string;
  readonly span: Span | undefined;
  readonly role: Role;
  readonly isQuoted: boolean;
  /** It stands for the host of the VM of that name, and not for itself. */
  readonly isVm: boolean;
}

/** A bare word as it was read, before its place in the goal is known. */
export class Word extends Opaque<Span | undefined> {}

const ROLES = new Map<string, readonly Role[]>([
  ['label/3', ['host', 'label', 'label value']],
  ['labels/3', ['host', 'label', 'label value']],
  ['label/4', ['host', 'label with default', 'default', 'label value']],
  ['host/2', ['vm', 'any']],
]);

/** Gives the words of a rule's goals their meaning. */
export class Words {
  /** By listed VM. */
  readonly hostVariables: ReadonlyMap<string, Var>;
  /** All but those that name a value of the rule. */
  readonly mentions: Mention[] = [];
  readonly #isHost: ReadonlySet<Term>;
  readonly #table: HostTable;

  constructor(
    private readonly fleet: Fleet,
    private readonly rule: GoalRule,
  ) {
    this.hostVariables = new Map(rule.vms.map((vm) => [vm, new Var()]));
    this.#isHost = new Set(this.hostVariables.values());
    this.#table = HostTable.of(fleet);
  }

  resolve(term: Term, span: Span | undefined, role: Role = 'any'): Term {
    if (term instanceof Word) return this.#word(term.text, term.payload, role);
    if (typeof term === 'string') return this.#text(term, span, role, true);
    if (!(term instanceof Struct)) return term;
    const items = itemsIn(term);
    if (items) return listOf(items.map((item) => this.resolve(item, span, role)));
    const hyphenated = this.#hyphenated(term);
    if (hyphenated !== undefined) return this.#word(hyphenated, span, role);

    const indicator = indicatorOf(term);
    const roles = ROLES.get(indicator);
    const others = COMPARISONS.has(indicator) ? this.#roleInComparison(term) : 'any';
    const args = term.args.map((arg, at) => this.resolve(arg, term.place?.parts[at] ?? span, roles?.[at] ?? others));
    if (LABEL_GOALS.has(indicator) && typeof args[1] === 'number') args[1] = String(args[1]);
    return new Struct(indicator === 'host/2' && this.#isHost.has(args[0]!) ? '=' : term.name, args, term.place);
  }

  /** Beside a host and no variable of the user's, a word must be a host too. */
  #roleInComparison({ args }: Struct): Role {
    const operands = args.flatMap((arg) => itemsIn(arg) ?? arg);
    const isHost = (operand: Term): boolean => {
      const meaning = operand instanceof Word ? this.#meaningOf(operand.text) : undefined;
      return meaning !== undefined && (itemsIn(meaning) ?? [meaning]).some((item) => this.#isHost.has(item));
    };
    return operands.some(isHost) && !operands.some((operand) => operand instanceof Var) ? 'host' : 'compared';
  }

  /** `web-1` reads as a subtraction, but is plainly meant as a name. */
  #hyphenated(term: Struct): string | undefined {
    const parts: string[] = [];
    let rest: Term = term;
    for (; isStruct(rest, '-', 2); rest = rest.args[0]!) {
      const last = rest.args[1]!;
      if (!(last instanceof Word) && typeof last !== 'number') return undefined;
      parts.unshift(last instanceof Word ? last.text : String(last));
    }
    if (!(rest instanceof Word) || typeof this.rule.values.get(rest.text) === 'number') return undefined;
    const name = [rest.text, ...parts].join('-');
    const { positions, labels, labelValues } = this.#table;
    return [this.fleet.vms, positions, labels, labelValues].some((names) => names.has(name)) ? name : undefined;
  }

  #word(name: string, span: Span | undefined, role: Role): Term {
    const meaning = this.#meaningOf(name);
    const namesLabel = role === 'label' || role === 'label with default';
    if (meaning === undefined || (namesLabel && this.#table.labels.has(name)))
      return this.#text(name, span, role, false);
    const isLink = (itemsIn(meaning) ?? [meaning]).some((item) => this.#isHost.has(item));
    const isOfLabel =
      namesLabel || ((role === 'label value' || role === 'default') && this.#table.labelValues.has(name));
    if (isLink && isOfLabel) return this.#text(name, span, role, true);
    if (isLink) this.mentions.push({ name, span, role, isQuoted: false, isVm: true });
    else if (typeof meaning === 'string') return this.#text(meaning, span, role, true);
    return meaning;
  }

  #text(name: string, span: Span | undefined, role: Role, isQuoted: boolean): Term {
    const { positions, labelValues } = this.#table;
    const mayBeVm =
      role === 'vm' || (!positions.has(name) && (role === 'host' || (role === 'compared' && !labelValues.has(name))));
    const host = mayBeVm ? this.hostVariables.get(name) : undefined;
    this.mentions.push({ name, span, role, isQuoted, isVm: host !== undefined });
    return host ?? name;
  }

  #meaningOf(word: string): Term | undefined {
    const value = this.rule.values.get(word);
    if (value !== undefined) return this.#termOf(value);
    const isAll = word === 'vms' || word === 'hosts';
    return this.hostVariables.get(word) ?? (isAll ? listOf([...this.hostVariables.values()]) : undefined);
  }

  #termOf(value: GoalValue): Term {
    if (typeof value === 'number') return Number.isSafeInteger(value) ? value : new Real(value);
    if (typeof value !== 'object') return value;
    return 'vm' in value ? this.hostVariables.get(value.vm)! : listOf(value.map((item) => this.#termOf(item)));
  }
}
