import { placeKey, quoted } from '../../diagnostics/index.js';
import { unsupported } from '../link/failed.js';
import { pathOf } from '../tree/component.js';
import type { Failed, Outcome } from '../tree/value.js';
import type { Builtin, Invocation } from './invocation.js';

const USE_A_PROPERTY = 'pass the value with `-D NAME=VALUE`, and read it with `PROPERTY NAME`';

function wouldNotRepeat(what: string, { scope }: Invocation, hint = USE_A_PROPERTY): Failed {
  return unsupported(`a model must give the same plan every time, so ${what}`, scope.span, hint);
}

// The 48-bit linear congruential generator of `java.util.Random`.
const MULTIPLIER = 0x5deece66dn;
const STATE_BITS = 48;

function drawBits({ machine }: Invocation, count: number): number {
  const sequences = machine.useSequences();
  const state = BigInt.asUintN(STATE_BITS, (sequences.random ?? 0n) * MULTIPLIER + 11n);
  machine.trail.set(sequences, 'random', state);
  return Number(state >> BigInt(STATE_BITS - count));
}

function seedOf(call: Invocation): bigint | undefined {
  const given = call.optional('seed');
  if (!given) return call.machine.options.surroundings?.seed();
  const { value } = given;
  return typeof value === 'number' || typeof value === 'bigint'
    ? BigInt(value)
    : call.mismatch(given, 'an Integer or a Long');
}

function random(call: Invocation): Outcome {
  const { trail } = call.machine;
  const sequences = call.machine.useSequences();
  if (sequences.random === undefined) {
    const seed = seedOf(call);
    if (seed === undefined) return wouldNotRepeat('`random` without a `seed`', call, 'add one, such as `seed 1;`');
    trail.set(sequences, 'random', seed ^ MULTIPLIER);
  }
  const whole = call.optional('integer');
  if (!whole || !call.boolean(whole)) return { kind: 'Float', value: drawBits(call, 24) / 2 ** 24 };
  const [min, max] = [call.integerOr('min', 0), call.integerOr('max', 10)];
  if (max < min) call.refuse(`has a \`max\` of ${max}, below its \`min\` of ${min}`, 'swap them', call.optional('max'));
  return min + Math.floor((drawBits(call, STATE_BITS) / 2 ** STATE_BITS) * (max - min + 1));
}

/** As Java prints it, in UTC: `Sat Mar 07 09:05:00 UTC 2026`. */
function dateText(date: Date): string {
  const [weekday, day, month, year, time] = date.toUTCString().split(/,? /);
  return [weekday, month, day, time, 'UTC', year].join(' ');
}

function userInput(call: Invocation): Outcome {
  const { surroundings } = call.machine.options;
  if (!surroundings) return wouldNotRepeat('`userinput`', call);
  const [prompt, fallback] = ['prompt', 'default'].map((name) => {
    const given = call.optional(name);
    return given && call.string(given);
  });
  const question = prompt ?? `Value of ${quoted(pathOf(call.scope))}:`;
  const answer = surroundings.ask(
    fallback === undefined ? question : `${question} (${fallback})`,
    `${pathOf(call.scope)} ${placeKey(call.scope.span)}`,
  );
  if (answer !== undefined) return answer === '' ? (fallback ?? '') : answer;
  return fallback ?? call.refuse('got no answer from a terminal', `give it a \`default\`, or ${USE_A_PROPERTY}`);
}

/** The functions whose result depends on more than the description. */
export const UNREPEATABLE = {
  Random: { apply: random, inTurn: true },
  Date: {
    apply: (call) => {
      const now = call.machine.options.surroundings?.now;
      return now ? dateText(now) : wouldNotRepeat('`date`', call);
    },
  },
  UserInput: { apply: userInput, inTurn: true },
} satisfies Record<string, Builtin>;
