import { valueText } from '../print/text.js';
import { isAnonymous, type Attribute } from '../tree/component.js';
import { entriesOf } from '../tree/entries.js';
import { isMeasured, isNumeric, type Value } from '../tree/value.js';
import { asWritten } from './arithmetic.js';
import { chain, type Builtin, type Invocation } from './invocation.js';

/** Equal for values of the same type and content. The order of a component's attributes does not count. */
function identityOf(value: Value): string {
  if (typeof value !== 'object' || value === null) return valueText(value);
  if (value.kind === 'vector') return `[${value.items.map((item) => identityOf(item.value)).join()}]`;
  if (value.kind !== 'component') return valueText(value);
  const entries = entriesOf(value).map((entry) => JSON.stringify(entry.declared.key) + identityOf(entry.value));
  return `{${entries.sort().join()}}`;
}

function sidesAreEqual(call: Invocation): boolean {
  const [left, right] = [call.named('left'), call.named('right')];
  if (left.value === right.value) return true;
  if ((isMeasured(left.value) || isMeasured(right.value)) && isNumeric(left.value) && isNumeric(right.value))
    return asWritten(left.value) === asWritten(right.value);
  if (typeof left.value !== 'object' || typeof right.value !== 'object') return false;
  return identityOf(call.bounded(left)) === identityOf(call.bounded(right));
}

function connective(join: (left: boolean, right: boolean) => boolean): Builtin {
  return chain((call) => call.all.map((argument) => call.boolean(argument)).reduce(join));
}

const settledBy =
  (decisive: boolean) =>
  (given: readonly Attribute[]): boolean | undefined =>
    given.some(({ value }) => value === decisive) ? decisive : undefined;

export const LOGIC = {
  EQ: { apply: sidesAreEqual },
  NE: { apply: (call) => !sidesAreEqual(call) },
  AllDifferent: {
    apply: (call) => new Set(call.all.map((argument) => identityOf(call.bounded(argument)))).size === call.all.length,
  },
  And: { ...connective((a, b) => a && b), despiteLack: settledBy(false) },
  Or: { ...connective((a, b) => a || b), despiteLack: settledBy(true) },
  Xor: connective((a, b) => a !== b),
  Implies: connective((a, b) => !a || b),
  Not: { apply: (call) => !call.boolean(call.named('data')) },
  IfThenElse: {
    selects: true,
    inspects: ({ key }) => key === 'if',
    despiteLack: (given) => {
      const valueOf = (name: string): Attribute['value'] => given.find(({ declared }) => declared.key === name)?.value;
      const condition = valueOf('if');
      return typeof condition === 'boolean' ? valueOf(condition ? 'then' : 'else') : undefined;
    },
    apply: (call) => {
      const [then, otherwise] = [call.named('then'), call.named('else')];
      return (call.boolean(call.named('if')) ? then : otherwise).value;
    },
  },
  Switch: {
    selects: true,
    apply: (call) => {
      const cases = call.all.filter(({ declared }) => isAnonymous(declared));
      const chosen = cases.findIndex((condition, index) => index % 2 === 0 && call.boolean(condition));
      return chosen < 0 ? null : (cases[chosen + 1]?.value ?? null);
    },
  },
} satisfies Record<string, Builtin>;
