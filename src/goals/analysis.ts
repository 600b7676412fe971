import { compareTerms, listOf, struct, Struct, Var, type Term } from '../logic/index.js';
import { labelTerm } from './host-table.js';
import type { Conjunct, Program } from './program.js';
import { Relaxation } from './relaxation.js';
import { unrolled } from './unroll.js';
import { indicatorOf, itemsIn, LABEL_GOALS, variablesIn } from './vocabulary.js';
import { WaitingForm } from './waiting-form.js';

/** Goals that cannot fail unless the whole rule does, once these members are placed. */
export interface Slice {
  readonly conjuncts: readonly Conjunct[];
  readonly members: readonly number[];
}

/**
 * What can be told of a rule before all its VMs are placed. Every goal of the conjunction must succeed, so each that is
 * understood joins the relaxation, whatever the others do. Each of the others is run early, with the goals that it needs.
 */
export class Analysis {
  readonly conjuncts: readonly Conjunct[];
  readonly relaxation: Relaxation;
  readonly slices: Slice[] = [];
  readonly #form: WaitingForm;
  /** By what stands for its host in the relaxation. */
  readonly #members = new Map<Term | undefined, number>();
  readonly #labels = new Map<string, Var>();
  /** By member. */
  readonly #ranks: Var[] = [];
  /** The goal that first names a variable, where that gives it a value which follows from the hosts. */
  readonly #definers = new Map<Term, Conjunct>();
  /** The goals so far that name each variable. */
  readonly #users = new Map<Term, Conjunct[]>();

  constructor(private readonly program: Program) {
    const { hostVariables, table } = program;
    this.conjuncts = unrolled(program);
    this.relaxation = new Relaxation(hostVariables.length);
    this.#form = new WaitingForm(
      (goal) => program.isStandard(goal),
      (term) => this.#rankOf(term),
    );
    hostVariables.forEach((variable, member) => {
      const host = this.relaxation.trait(member, table.names);
      this.#form.known.set(variable, host);
      this.#members.set(host, member);
    });
    if (program.changesState) return;
    for (const conjunct of this.conjuncts) {
      const isUnderstood = this.#relax(conjunct);
      for (const variable of new Set(variablesIn(conjunct.term)))
        this.#users.set(variable, [...(this.#users.get(variable) ?? []), conjunct]);
      if (!isUnderstood) this.slices.push(this.#sliceFor(conjunct));
    }
  }

  /** Whether the term is a VM's host wherever it is used. */
  isHost(term: Term): boolean {
    return this.#members.has(this.#form.known.get(term));
  }

  /** True if the relaxation now says all that the goal does. */
  #relax(conjunct: Conjunct): boolean {
    const { term: goal } = conjunct;
    const form = this.#form;
    const test = form.test(goal);
    if (test !== undefined) return this.#require(test);
    if (!(goal instanceof Struct) || !this.program.isStandard(goal)) return false;
    const [first, second] = goal.args as [Term, Term];
    const indicator = indicatorOf(goal);
    if (LABEL_GOALS.has(indicator)) {
      const labels = this.#labelsIn(goal);
      return labels !== undefined && this.#match(goal.args.at(-1)!, labels, conjunct, labelTerm);
    }
    if (indicator === 'alldifferent/1') {
      const items = form.singles(first);
      return items !== undefined && this.#require(struct('alldifferent', listOf(items)));
    }
    if (indicator === '=/2') {
      const [pattern, value] =
        form.value(first) === undefined ? [first, form.value(second)] : [second, form.value(first)];
      return value !== undefined && this.#match(pattern, value, conjunct);
    }
    const sum = ['is/2', 'eq/2', '#=/2'].includes(indicator) && this.#isNew(first) ? form.integer(second) : undefined;
    if (sum === undefined) return false;
    const result = new Var();
    form.magnitudes.set(result, form.magnitudeOf(sum));
    this.#require(struct('#=', result, sum));
    return this.#match(first, result, conjunct);
  }

  #require(goal: Term): true {
    this.relaxation.require(goal);
    return true;
  }

  #isNew(term: Term): boolean {
    return term instanceof Var && !this.#users.has(term) && !this.#form.known.has(term);
  }

  /** The goal unifies `pattern` with what `value` stands for. */
  #match(pattern: Term, value: Term, conjunct: Conjunct, convert = (term: Term): Term => term): boolean {
    if (this.#isNew(pattern)) {
      this.#form.known.set(pattern, value);
      this.#definers.set(pattern, conjunct);
      return true;
    }
    const [patterns, values] = [itemsIn(pattern), itemsIn(value)];
    if (patterns && patterns.length === values?.length)
      return patterns.map((item, at) => this.#match(item, values[at]!, conjunct, convert)).every(Boolean);
    // A label's value is converted when the goal runs, which a variable that stands for a host name would miss.
    const own = values || this.isHost(pattern) ? undefined : this.#form.single(pattern);
    return own !== undefined && this.#require(struct('=', convert(own), value));
  }

  #labelsIn({ name: goal, args }: Struct): Term | undefined {
    const form = this.#form;
    const [name, fallback] = [form.single(args[1]!), args.length === 4 ? form.single(args[2]!) : undefined];
    if (typeof name !== 'string' || (args.length === 4 && (fallback === undefined || fallback instanceof Var)))
      return undefined;
    const hosts = goal === 'labels' ? form.singles(args[0]!) : [form.single(args[0]!)];
    const labels = hosts?.map((host) => this.#labelOf(host, name, fallback));
    if (!labels?.every((label) => label !== undefined)) return undefined;
    return goal === 'labels' ? listOf(labels) : labels[0];
  }

  #labelOf(host: Term | undefined, name: string, fallback: Term | undefined): Term | undefined {
    const { table } = this.program;
    const column = table.column(name, fallback);
    const member = this.#members.get(host);
    if (member === undefined) return host === undefined ? undefined : column[table.positions.get(host) ?? -1];
    const key = JSON.stringify([member, name, fallback]);
    const variable = this.#labels.get(key) ?? this.relaxation.trait(member, column);
    this.#labels.set(key, variable);
    const magnitudes = column.map((value) => this.#form.magnitudeOf(value ?? 0));
    this.#form.magnitudes.set(variable, Math.max(...magnitudes));
    return variable;
  }

  #rankOf(term: Term): Term | undefined {
    const member = this.#members.get(this.#form.known.get(term));
    if (member === undefined) return undefined;
    const { engine, table } = this.program;
    const ranks = (): number[] => {
      const sorted = new Map(
        table.names.toSorted((a, b) => compareTerms(engine, a, b)).map((name, rank) => [name, rank]),
      );
      return table.names.map((name) => sorted.get(name)!);
    };
    return (this.#ranks[member] ??= this.relaxation.trait(member, ranks()));
  }

  /** The earlier goals that are left out share no open variable with these, so they cannot help them succeed. */
  #sliceFor(last: Conjunct): Slice {
    const { hostVariables } = this.program;
    const needed = new Set([last]);
    const variables = new Set<Var>();
    for (const { term } of needed)
      for (const variable of variablesIn(term)) {
        if (variables.has(variable)) continue;
        variables.add(variable);
        const definer = this.#definers.get(variable);
        if (definer) needed.add(definer);
        else if (!this.#form.known.has(variable)) for (const user of this.#users.get(variable)!) needed.add(user);
      }
    return {
      conjuncts: this.conjuncts.filter((conjunct) => needed.has(conjunct)),
      members: hostVariables.flatMap((variable, member) => (variables.has(variable) ? member : [])),
    };
  }
}
