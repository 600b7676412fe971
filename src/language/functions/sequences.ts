import { counted } from '../../diagnostics/index.js';
import { LIMITS } from '../limits.js';
import { decimalText } from '../print/numbers.js';
import { valueText } from '../print/text.js';
import { vectorOf } from '../tree/measure.js';
import { is, wholeOf, type Value } from '../tree/value.js';
import { chain, type Builtin, type Invocation } from './invocation.js';

/** As Java prints it: no quotes and no suffixes. */
export function plainText(value: Value): string {
  if (value === null) return 'NULL';
  if (typeof value !== 'object') return String(value);
  if (value.kind === 'Float' || value.kind === 'Double') return wholeOf(value)?.toString() ?? decimalText(value);
  return value.kind === 'vector'
    ? `[${value.items.map((item) => plainText(item.value)).join(', ')}]`
    : valueText(value);
}

function joined(call: Invocation, parts: readonly string[]): string {
  let text = '';
  for (const part of parts) {
    text += part;
    if (text.length <= LIMITS.stringLength) continue;
    const limit = counted(LIMITS.stringLength, 'character');
    call.refuse(`gives a string longer than the limit of ${limit}`, 'look for strings that double one another');
  }
  return text;
}

export const SEQUENCES = {
  Concatenate: chain((call) =>
    joined(
      call,
      call.all.map((argument) => plainText(call.bounded(argument, LIMITS.stringLength))),
    ),
  ),
  Format: {
    apply: (call) => {
      const parts = call
        .string(call.named('format'))
        .split(/\$(\d)/)
        .map((part, index) => (index % 2 === 0 ? part : call.named(`s${part}`).value));
      return joined(
        call,
        parts.filter((part) => typeof part === 'string'),
      );
    },
  },
  Vector: {
    apply: (call) => vectorOf(call.all.map(({ value, origin }) => ({ value, origin }))),
    inspects: () => false,
  },
  Append: {
    inspects: ({ value }) => is('unknown', value),
    apply: (call) => {
      const parts = call.all.map(({ value }) => (is('vector', value) ? value.items : []));
      for (const { length } of parts) call.machine.budget.spend(length, call.scope.span);
      return vectorOf(parts.flat());
    },
  },
} satisfies Record<string, Builtin>;
