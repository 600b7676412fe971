import { containerFor } from '../functions/container.js';
import { functionNamedBy } from '../functions/forms.js';
import { argumentsOf, type Builtin, type Invocation } from '../functions/invocation.js';
import { withValue, withValues, type Progress } from '../link/stage.js';
import { ANONYMOUS, Attribute, declare, Component, HIDDEN, isTemplate, NO_TAGS } from '../tree/component.js';
import { is, type Constant, type Located, type Value } from '../tree/value.js';
import { aggregationIn, collect, planSpecifiers, retireInstructions } from './aggregation.js';

/** The functions that take any number of arguments. */
const CHAINS: readonly unknown[] = 'Sum Product Concatenate Append Vector And Or Xor Implies AllDifferent'.split(' ');
/** What these give for an array without members. */
const NEUTRAL = new Map<string | undefined, Constant>(
  Object.entries({ Sum: 0, Product: 1, Concatenate: '', And: true, Or: false }),
);

/** A call gives its container, or the value of the attribute tagged `sfReturn`. */
export function resultOf(call: Invocation, body: Component): Progress {
  const [returned, second] = body.attributes.filter(({ tags }) => tags.includes('sfReturn'));
  if (second) call.refuse('has two attributes tagged `sfReturn`', 'remove one of the tags', second);
  if (!returned) return body;
  const whole = new Attribute(body, declare(body.name, body.span), NO_TAGS, body);
  return withValue('whole', whole, () => withValue('surface', returned, ({ value }) => inPlaceOf(body, value)));
}

/** A component that is written in the call goes by the call's name, whichever of them is chosen. */
function inPlaceOf(body: Component, value: Value): Value {
  if (!is('component', value) || value.parent !== body || isTemplate(value)) return value;
  const renamed = new Component(body.parent, body.name, body.span);
  renamed.original = value.original ?? value;
  renamed.setAttributes([...value.attributes]);
  return renamed;
}

function addArguments({ machine }: Invocation, called: Component, values: readonly Located[]): void {
  const neutral = values.length + argumentsOf(called).length === 0 ? NEUTRAL.get(functionNamedBy(called)) : undefined;
  const all = neutral === undefined ? values : [{ value: neutral, origin: called.span }];
  machine.budget.spend(all.length, called.span);
  for (const [position, { value, origin }] of all.entries()) {
    const argument = new Attribute(
      called,
      declare(ANONYMOUS, origin, origin, `${HIDDEN}collected ${position}`),
      NO_TAGS,
      null,
    );
    [argument.value, argument.influence] = [value, machine.top?.subject.influence];
    called.overwrite(machine.trail, argument);
  }
}

function aggregate(call: Invocation): Progress {
  const body = containerFor(call);
  const aggregation = aggregationIn(call, body);
  const instructions = [
    aggregation.array,
    aggregation.prefix,
    aggregation.path,
    aggregation.pred,
    ...aggregation.context,
  ];
  planSpecifiers(call, body);
  retireInstructions(body);
  return collect(call, aggregation, (found) => {
    const values = found.map(({ attribute }) => attribute);
    for (const { written } of body.attributes.filter((each) => !instructions.includes(each)))
      if (is('component', written) && CHAINS.includes(functionNamedBy(written))) addArguments(call, written, values);
    return resultOf(call, body);
  });
}

function prettyPrint(call: Invocation): Progress {
  const body = containerFor(call);
  const specifiers = planSpecifiers(call, body, true).map(({ attribute }) => attribute);
  if (specifiers.length === 0) call.refuse('has nothing to fill in', 'add `output extends AggregateSpecifier;`');
  return withValues('surface', specifiers, () => resultOf(call, body));
}

export const AGGREGATING = {
  Aggregator: { inTurn: true, needs: () => [], apply: aggregate },
  PrettyPrint: { inTurn: true, needs: () => [], apply: prettyPrint },
} satisfies Record<string, Builtin>;
