import { parseSnippet } from '../syntax/parse-snippet.js';
import type { Link } from '../tree/expression.js';
import { is } from '../tree/value.js';
import type { Builtin, Invocation } from './invocation.js';

function linkFromText(call: Invocation): Link {
  const reference = call.named('reference');
  const { file, start, end } = reference.declared.valueSpan;
  const parsed = parseSnippet(call.string(reference), reference.origin);
  if (!is('link', parsed)) return call.refuse('needs a path', 'write one such as "a:b"', reference);
  return {
    kind: 'link',
    mode: call.optional('lazy')?.value === true ? 'LAZY' : parsed.mode,
    steps: parsed.steps.map((step) => ({ ...step, file, start, end })),
    fallback: call.optional('returnNULLOnException') ? null : parsed.fallback,
  };
}

function nextNumber(call: Invocation): number {
  const { trail } = call.machine;
  const sequences = call.machine.useSequences();
  trail.set(sequences, 'next', Math.max(sequences.next + 1, call.integerOr('base', 0)) | 0);
  return sequences.next;
}

export const REFERENCES = {
  Ref: { apply: linkFromText, inTurn: true },
  SystemComponent: { apply: (call) => call.named('system').value, inspects: () => false },
  Next: { apply: nextNumber, inTurn: true },
} satisfies Record<string, Builtin>;
