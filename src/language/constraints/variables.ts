import { didYouMean, quoted } from '../../diagnostics/index.js';
import { restrictToIntegers, restrictToValues, Var } from '../../logic/index.js';
import { argumentsOf, type Builtin, type Invocation } from '../functions/invocation.js';
import { failed } from '../link/failed.js';
import type { Machine } from '../link/machine.js';
import { afterSolving, withValue, withValues, type Progress } from '../link/stage.js';
import { Attribute, NO_TAGS, type Component } from '../tree/component.js';
import type { Link, Variable, Written } from '../tree/expression.js';
import { SOLVER } from '../tree/influence.js';
import { attributePath, holderOf } from '../tree/lineage.js';
import { explainMiss, takeStep } from '../tree/lookup.js';
import { is, type Located, type Unknown } from '../tree/value.js';
import { eagerly } from './eager.js';
import { Group } from './group.js';
import { NAMED_RANGES, withRange, type Range } from './ranges.js';

/** A declared variable. */
export interface Declared {
  readonly unknown: Unknown;
  readonly range: Range | undefined;
  readonly automatic: boolean;
  /** The labelling point that it waits for. */
  readonly point: Attribute | undefined;
  readonly fallback: Located | undefined;
  readonly user: boolean;
  /** It has had its turn to get a value, or has no such turn. Written through the trail, like `excused`. */
  done: boolean;
  /** It may stay without a value. */
  excused?: boolean;
}

interface Declaration {
  readonly range: Attribute | Range | undefined;
  readonly fallback: Attribute | undefined;
  readonly automatic: boolean;
  readonly point?: Attribute | undefined;
  readonly user: boolean;
}

/** `INTEGER` and `BOOLEAN` read as links, and are ranges unless an attribute has the name. */
function rangeFrom(machine: Machine, given: Attribute): Attribute | Range {
  const { written, owner } = given;
  const [step, more] = is('link', written) ? written.steps : [];
  const named = step && !more && !takeStep(owner, step, true) ? NAMED_RANGES.get(step.name) : undefined;
  return named ?? eagerly(machine, given);
}

/** The component in which a variable stands, past any vector. */
function homeOf({ owner }: Attribute): Component {
  let home = owner;
  while (home.operands && home.parent) home = home.parent;
  return home;
}

function declareVariable(machine: Machine, source: Attribute, declaration: Declaration): Progress {
  const solver = machine.solving();
  const { engine } = solver;
  const create = (range: Range | undefined, fallback: Located | undefined): Progress => {
    const [term, group] = [new Var(), new Group()];
    term.external = true;
    machine.depend(SOLVER);
    group.influence = source.influence;
    const unknown: Unknown = { kind: 'unknown', term, group, source };
    const isEmpty =
      range &&
      !('values' in range
        ? restrictToValues(engine, term, range.values)
        : restrictToIntegers(engine, term, range.intervals));
    if (isEmpty) return failForEmptyRange(source);
    // The tag on a vector is for the variables in it.
    const { tags } = (source.owner.operands && holderOf(source.owner)) || source;
    const automatic = declaration.automatic || tags.includes('sfConstraintAutoVar');
    const user = declaration.user || source.tags.includes('sfConstraintUserVar');
    const done = !automatic && !user && !fallback;
    solver.variables.add({ unknown, range, automatic, point: declaration.point, fallback, user, done });
    return unknown;
  };
  const { range, fallback } = declaration;
  return withValues('known', fallback ? [fallback] : [], ([given]) =>
    range instanceof Attribute
      ? withValue('known', range, (known) => withRange(solver, known, homeOf(source), (read) => create(read, given)))
      : create(range, given),
  );
}

/** It is a failure and no error, since another choice may give another range. */
function failForEmptyRange(about: Attribute): Progress {
  const span = about.declared.valueSpan;
  const title = (): string => quoted(attributePath(about));
  const verdict = (): string => `${title()} can have no value`;
  const parts = [{ goal: false, span, failure: () => 'its range is empty' }];
  return afterSolving({ verdict, title, span, about, parts, groups: [], variables: [] }, () => null);
}

/** `VAR`. */
export function declareWritten(machine: Machine, source: Attribute, { range, fallback }: Variable): Progress {
  const standIn = ({ expression, span }: Written): Attribute =>
    new Attribute(source.owner, { ...source.declared, valueSpan: span }, NO_TAGS, expression);
  return declareVariable(machine, source, {
    range: range && rangeFrom(machine, standIn(range)),
    fallback: fallback && standIn(fallback),
    automatic: false,
    user: false,
  });
}

/** The attribute that a link names, which is not evaluated. */
function withTarget(call: Invocation, auto: Attribute, link: Link, next: (target: Attribute) => Progress): Progress {
  const last = link.steps.at(-1);
  const from = (component: Component, first: boolean): Progress => {
    const target = last && takeStep(component, last, first);
    if (target instanceof Attribute) {
      call.machine.used?.add(target.declared.nameSpan);
      return next(target);
    }
    const miss = last && !target && explainMiss(component, last, first);
    return miss ? failed(miss) : call.refuse('needs a link to a labelling point', 'name a `LabellingPoint`', auto);
  };
  if (link.steps.length === 1) return from(call.scope, true);
  const before: Link = { ...link, mode: 'eager', steps: link.steps.slice(0, -1) };
  return withValue('known', new Attribute(call.scope, auto.declared, NO_TAGS, before), (given) =>
    is('component', given.value) ? from(given.value, false) : call.mismatch(given, 'a component'),
  );
}

const KEYS = ['range', 'rangeref', 'integerrange', 'booleanrange', 'default', 'auto', 'user'];

function refuseSlips(call: Invocation): void {
  for (const attribute of argumentsOf(call.scope)) {
    const hint = KEYS.includes(attribute.key) ? undefined : didYouMean(attribute.key, KEYS);
    if (hint !== undefined) call.refuse(`has no use for ${quoted(attribute.key)}`, hint, attribute);
  }
}

/** `x extends Var { ... }`. */
export const VAR: Builtin = {
  inTurn: true,
  needs: (scope) =>
    ['integerrange', 'booleanrange', 'auto', 'user']
      .flatMap((key) => scope.find(key) ?? [])
      .filter((flag) => !pointOf(flag)),
  apply: (call) => {
    const { scope, machine } = call;
    refuseSlips(call);
    const isSet = (key: string): boolean => {
      const flag = call.optional(key);
      if (flag && is('component', flag.value))
        call.mismatch(flag, 'a boolean', 'write `LAZY` before a labelling point');
      return flag !== undefined && (flag.value === null || call.boolean(flag));
    };
    const given = (key: string): Attribute | undefined =>
      scope.find(key)?.written === null ? undefined : scope.find(key);
    const range = given('range') ?? given('rangeref');
    const named = isSet('integerrange') ? 'INTEGER' : isSet('booleanrange') ? 'BOOLEAN' : '';
    const declared = (point?: Attribute): Progress =>
      declareVariable(machine, call.holder, {
        range: range ? rangeFrom(machine, range) : NAMED_RANGES.get(named),
        fallback: given('default'),
        automatic: point !== undefined || isSet('auto'),
        point,
        user: isSet('user'),
      });
    const auto = scope.find('auto');
    const link = auto && pointOf(auto);
    return link ? withTarget(call, auto, link, declared) : declared();
  },
};

function pointOf({ key, written }: Attribute): Link | undefined {
  return key === 'auto' && is('link', written) && written.mode !== 'eager' ? written : undefined;
}
