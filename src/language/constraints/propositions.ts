import { quoted } from '../../diagnostics/index.js';
import { deref, listOf, struct, typeError, Var, whenGround, type Term } from '../../logic/index.js';
import { Invocation } from '../functions/invocation.js';
import { checkNesting } from '../limits.js';
import { failed } from '../link/failed.js';
import type { Machine } from '../link/machine.js';
import { afterSolving, withValues, type Progress, type Stage } from '../link/stage.js';
import {
  Attribute,
  declare,
  GENERATOR_MARK,
  isCall,
  isTemplate,
  NO_TAGS,
  PROPOSITION_MARK,
} from '../tree/component.js';
import type { Component, ResolvedAttribute } from '../tree/component.js';
import { copyComponent } from '../tree/copy.js';
import { linkTo } from '../tree/expression.js';
import { SOLVER, type Influence } from '../tree/influence.js';
import { attributePath, holderOf } from '../tree/lineage.js';
import { measureParts } from '../tree/measure.js';
import { is } from '../tree/value.js';
import { eagerly } from './eager.js';
import { Group } from './group.js';
import { membersOf, scopeOf, sourceOf } from './members.js';
import { formulaOf, isQuantifier, operandsIn, partOf } from './proposition-forms.js';
import type { Solver } from './solver.js';
import { shortText, type Part } from './task.js';

/** Where a proposition stands among those around it. */
interface Position {
  /** The outermost one. */
  readonly root: Attribute;
  /** 1 if it holds and 0 if not. It is 1 from the start where nothing but its truth will do. */
  readonly truth: Term;
  /** Of all the truths that depend on one another. */
  readonly group: Group;
  /** "`x` is `web0`", for each quantifier around it. */
  readonly bindings: readonly string[];
  readonly depth: number;
}

/**
 * Each proposition has a variable for its truth, which a constraint ties to those of its operands. A boolean expression
 * gives its variable a value as soon as it has one itself, so the search learns of a breach at once.
 */
export class Propositions {
  constructor(
    private readonly machine: Machine,
    private readonly solver: Solver,
  ) {}

  /** The walk has reached it. */
  require(proposition: Component, influence = this.solver.search.influenceOnTop()): void {
    if (proposition.resolution) return;
    this.machine.trail.set(proposition, 'resolution', measureParts([]));
    const { parent = proposition, name, span } = proposition;
    const root = holderOf(proposition) ?? new Attribute(parent, declare(name, span), NO_TAGS, null);
    this.expand(proposition, { root, truth: 1, group: new Group(), bindings: [], depth: 0 }, influence);
  }

  /** Those that the walk is sure to reach are in force from the start, so that they need not wait for their turn. */
  requireAhead(): void {
    let first = this.machine.top;
    while (first?.below) first = first.below;
    if (!first || first.subject instanceof Attribute) return;
    const components = [first.subject];
    for (const { attributes } of components)
      for (const { written, tags } of attributes) {
        if (!is('component', written) || isCall(written) || tags.includes('sfIgnoreLink')) continue;
        if (!isTemplate(written)) components.push(written);
        else if (!written.has(GENERATOR_MARK)) this.require(written, SOLVER);
      }
  }

  private later({ root }: Position, needs: readonly Attribute[], next: Stage['next']): void {
    this.solver.waiting.add({ about: root, influence: this.solver.search.influenceOnTop(), needs, next });
  }

  private expand(proposition: Component, position: Position, influence: Influence | undefined): void {
    const { machine } = this;
    const { waiting } = this.solver;
    const written = proposition.find(PROPOSITION_MARK)?.written;
    const call = new Invocation(typeof written === 'string' ? written : 'Proposition', proposition, [], machine);
    checkNesting(position.depth, proposition.span);
    const expand = (): Progress => {
      if (proposition.damaged) return failed(undefined);
      if (!isQuantifier(call)) {
        const operands = operandsIn(call).map(
          (operand) => (inner: Position) => this.operand(call, operand, proposition, inner),
        );
        return this.combine(call, position, operands, undefined);
      }
      const [array, body, prefix] = [
        partOf(call, 'array') ?? call.lacks('array'),
        partOf(call, 'pred') ?? call.lacks('pred'),
        partOf(call, 'prefix'),
      ];
      const [tag, card] = [partOf(call, 'tag'), partOf(call, 'card')].map((each) => each && eagerly(machine, each));
      const source = sourceOf(call, { array, prefix });
      const needs = [...source, ...[tag, card].filter((each) => each !== undefined)];
      this.later(position, needs, () =>
        withValues('known', needs, (given) => {
          const known = (wanted: Attribute | undefined): ResolvedAttribute | undefined =>
            wanted && given[needs.indexOf(wanted)];
          const members = membersOf(call, given[0] as ResolvedAttribute, known(source[1]));
          const [name, count] = [known(tag), known(card)];
          const operands = members.map(
            (member) => (inner: Position) => this.instance(call, body, member, name && call.string(name), inner),
          );
          return this.combine(call, position, operands, count && call.integer(count));
        }),
      );
      return null;
    };
    waiting.add({ about: position.root, influence, needs: [], next: expand });
  }

  /** A quantifier's body, for one member. Without a tag, it sees the member's attributes as its own. */
  private instance(
    call: Invocation,
    body: Attribute,
    member: Attribute,
    tag: string | undefined,
    outer: Position,
  ): void {
    const { scope } = call;
    const position = {
      ...outer,
      bindings: [...outer.bindings, `${tag === undefined ? 'the member' : quoted(tag)} is ${quoted(member.key)}`],
    };
    if (tag !== undefined) {
      const link = new Attribute(
        member.owner,
        declare(tag, member.declared.nameSpan),
        NO_TAGS,
        linkTo(member.key, scope.span, 'HERE'),
      );
      return this.operand(call, body, scopeOf([link], scope, scope), position);
    }
    this.later(position, [member], ([given]) => {
      this.operand(
        call,
        body,
        scopeOf(is('component', given?.value) ? given.value.attributes : [], scope, scope),
        position,
      );
      return null;
    });
  }

  /** Each of `operands` sets to work on finding the truth that it is given. */
  private combine(
    call: Invocation,
    position: Position,
    operands: readonly ((inner: Position) => void)[],
    card: number | undefined,
  ): Progress {
    const inner = { ...position, depth: position.depth + 1 };
    this.solver.engine.spend(operands.length);
    // What must all hold may fail apart, so the failure of one need not undo the choices of the others.
    if (position.truth === 1 && ['ForAll', 'AndProposition', 'Atomic'].includes(call.label)) {
      for (const start of operands) start({ ...inner, group: new Group() });
      return null;
    }
    const truths = operands.map(() => new Var());
    const { formula, meaning } = formulaOf(call, truths, card);
    const goal = struct(
      ',',
      struct('::', listOf([position.truth, ...truths]), struct('..', 0, 1)),
      struct('#=', position.truth, formula),
    );
    const part = { goal, span: call.scope.span, failure: () => [meaning, ...position.bindings].join(', where ') };
    return this.test(position, part, [], () =>
      operands.forEach((start, index) => start({ ...inner, truth: truths[index] ?? 0 })),
    );
  }

  private operand(call: Invocation, source: Attribute, scope: Component, position: Position): void {
    const { machine, solver } = this;
    const standIn = eagerly(machine, source, scope);
    this.later(position, [standIn], ([given]) => {
      const { value, origin } = given as ResolvedAttribute;
      if (is('component', value) && value.has(PROPOSITION_MARK)) {
        const own = value === standIn.written ? value : copyComponent(value, scope, machine.budget);
        this.expand(own, position, solver.search.influenceOnTop());
        return null;
      }
      if (!is('unknown', value) && call.boolean(given as ResolvedAttribute) && position.truth === 1) return null;
      const groups: Group[] = [];
      const term = solver.terms.termOf(value, origin, groups);
      return this.test(position, this.deciding(term, source, position), groups);
    });
  }

  private deciding(term: Term, { declared }: Attribute, { truth, bindings }: Position): Part {
    const { engine } = this.solver;
    const decide = (): boolean => {
      const value = deref(term);
      if (typeof value === 'boolean') return engine.unify(truth, Number(value));
      throw typeError('boolean', 'a boolean', value, 'compare it, as in `(LAZY x:cpu > 2)`');
    };
    const failure = (): string =>
      [`this is ${shortText(term)}`, bindings.join(' and ')].filter(Boolean).join(' where ');
    return { goal: () => whenGround(engine, term, decide), span: declared.valueSpan, failure };
  }

  private test({ root, group }: Position, part: Part, groups: readonly Group[], then?: () => void): Progress {
    const title = (): string => quoted(attributePath(root));
    const verdict = (): string => `the proposition ${title()} does not hold`;
    const task = {
      verdict,
      title,
      span: root.declared.nameSpan,
      about: root,
      parts: [part],
      groups: [group, ...groups],
      variables: [],
    };
    return afterSolving(task, () => {
      then?.();
      return null;
    });
  }
}
