import { quoted, type Note } from '../../diagnostics/index.js';
import { failed, failedBecause } from '../link/failed.js';
import { pathText, valueText } from '../print/text.js';
import { Attribute, isAnonymous, pathOf, type Component, type ResolvedAttribute } from '../tree/component.js';
import type { Expression, Link } from '../tree/expression.js';
import { staysInTree, takeStep } from '../tree/lookup.js';
import { excessOf } from '../tree/measure.js';
import { instantiate } from '../tree/copy.js';
import { is, isLazy, typeName, type Failed, type Outcome } from '../tree/value.js';
import { ASSERTIONS } from './forms.js';
import { Invocation, type Builtin } from './invocation.js';

export const PHASE = 'sfAssertionPhase';
const PHASES = ['dynamic', 'static', 'staticLazy'];
const LONGEST_VALUE_SHOWN = 200;
const MOST_VALUES_SHOWN = 5;

export function phaseOf(call: Invocation): string {
  const given = call.optional(PHASE);
  return given ? call.oneOf(given, PHASES) : 'dynamic';
}

/** With a lazy entry, a check waits for run time, is dropped or is refused, as its phase says. */
function whenLazy(call: Invocation): true | undefined {
  const phase = phaseOf(call);
  if (phase !== 'static') return phase === 'staticLazy' || undefined;
  const hint = `remove the \`LAZY\`, or set ${quoted(PHASE)} to "staticLazy" or "dynamic"`;
  return call.refuse(
    'is static, but this is known only at run time',
    hint,
    call.all.find(({ value }) => isLazy(value)),
  );
}

/** What a link gave when it was evaluated. */
function valueReached(scope: Component, { steps }: Link): Outcome | undefined {
  return steps.reduce<Outcome | undefined>((at, step, index) => {
    const reached = is('component', at) && staysInTree(step) ? takeStep(at, step, index === 0) : undefined;
    return reached instanceof Attribute ? reached.value : reached;
  }, scope);
}

/** "`port` is 80", for the links in a condition. */
function valuesIn(written: Expression, scope: Component): string[] {
  if (is('call', written)) {
    const inner = written.shared ? instantiate(written.body, scope) : written.body;
    return inner.attributes.flatMap((operand) => valuesIn(operand.written, inner));
  }
  const value = is('link', written) ? valueReached(scope, written) : undefined;
  if (!is('link', written) || value === undefined || is('failed', value)) return [];
  return excessOf(value, LONGEST_VALUE_SHOWN) ? [] : [`${quoted(pathText(written))} is ${valueText(value)}`];
}

function notesOn(attributes: readonly Attribute[]): Note[] {
  const values = new Set(attributes.flatMap(({ written, owner }) => valuesIn(written, owner)));
  return [...values].slice(0, MOST_VALUES_SHOWN).map((message) => ({ message }));
}

const MEND = 'change the values, or the assertion';

function judge(entry: ResolvedAttribute, check: Component): Failed | [] {
  const { value, declared } = entry;
  if (value === true || declared.name.startsWith('sf')) return [];
  const what = isAnonymous(declared) ? 'an assertion' : `the assertion ${quoted(declared.name)}`;
  return failed({
    message: value === false ? `${what} does not hold` : `${what} must be a boolean, but is ${typeName(value)}`,
    span: declared.valueSpan,
    about: entry,
    explain: () => ({
      notes: [{ message: `it checks ${quoted(pathOf(check.parent ?? check))}` }, ...notesOn([entry])],
      hint:
        value === false ? MEND : 'compare it, as in `(port > 0)`; an entry whose name starts with `sf` is not checked',
    }),
  });
}

export const ASSERTING = {
  [ASSERTIONS]: {
    whenLazy,
    apply: (call) => {
      phaseOf(call);
      const failures = call.all.flatMap((entry) => judge(entry, call.scope));
      return failures.length === 0 || failedBecause(failures);
    },
  },
} satisfies Record<string, Builtin>;

/** `ASSERT { ... }`: a call that must give true. */
export function asserting(builtin: Builtin): Builtin {
  return {
    whenLazy,
    apply: (call) => {
      const { label, scope, all, machine } = call;
      phaseOf(call);
      const given = all.filter(({ key }) => key !== PHASE);
      const result = builtin.apply(new Invocation(label, scope, given, machine));
      if (result === true || is('failed', result)) return result;
      if (result !== false) return call.refuse('gives no boolean, so it cannot be asserted', 'use a comparison');
      const explain = { notes: notesOn(given), hint: MEND };
      return failed({ message: 'this assertion does not hold', span: scope.span, explain: () => explain });
    },
  };
}
