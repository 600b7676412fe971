import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import { Failure, printable, quoted } from '../../diagnostics/index.js';
import { formatDuration, parseDuration } from '../../fleet/units.js';
import type { LanguageOptions } from '../../language/index.js';
import type { Patience } from '../../provider/index.js';

export const modelArgument = {
  model: Args.string({
    description: 'a .sf, .yaml, .yml or .json file, or a folder with fleet.sf, fleet.yaml, fleet.yml or fleet.json',
    ignoreStdin: true,
  }),
};

/** A flag that may be repeated, and takes one value each time so that it does not swallow the model's name. */
export const repeatable = { multiple: true, multipleNonGreedy: true } as const;

const milliseconds = Flags.custom<number>({
  parse: (text) => {
    const duration = parseDuration(text);
    if (duration !== undefined) return Promise.resolve(duration);
    throw new Error(`${quoted(text)} is not a duration; write seconds, or a time such as 500ms, 30s or 5m`);
  },
});

export const timeout = Flags.custom<number>({
  helpValue: 'DURATION',
  parse: (text) => {
    const duration = parseDuration(text) ?? 0;
    if (duration > 0) return Promise.resolve(duration);
    throw new Error(`${quoted(text)} is not a duration above 0; write seconds, or a time such as 500ms, 30s or 5m`);
  },
});

export const DEFAULT_PATIENCE: Patience = { observeMs: 30_000, stepMs: 30 * 60_000, effectMs: 30_000, retries: 7 };

export const commonFlags = {
  json: Flags.boolean({ description: 'print one JSON document, and nothing else, on stdout' }),
  include: Flags.string({
    char: 'I',
    helpValue: 'DIR',
    description: 'look for #include files here too',
    ...repeatable,
  }),
  define: Flags.string({
    char: 'D',
    helpValue: 'NAME=VALUE',
    description: 'give PROPERTY links a value',
    ...repeatable,
  }),
  set: Flags.string({ helpValue: 'PATH=VALUE', description: 'give a user variable its value', ...repeatable }),
  'max-steps': Flags.integer({
    helpValue: 'N',
    min: 1,
    description: 'stop the search for a solution to constraints after this many steps',
  }),
};

export const stateFlags = {
  ...commonFlags,
  state: Flags.string({
    helpValue: 'DIR|URL',
    env: 'SF_STATE',
    description: 'keep state in this folder or postgres:// database, not in .sf beside the model',
  }),
  'lock-timeout': milliseconds({
    helpValue: 'DURATION',
    description: 'how long a command that changes VMs waits for a lock that is held (default: 0)',
  }),
  full: Flags.boolean({ description: 'list everything, however large the fleet' }),
};

export const fleetFlags = {
  ...stateFlags,
  'observe-timeout': timeout({
    description: `how long a host has to answer, before it is unreachable (default: ${formatDuration(DEFAULT_PATIENCE.observeMs)})`,
  }),
  'assume-empty': Flags.string({
    helpValue: 'HOST',
    description: "if this host does not answer, or has left the model, take it to have none of the fleet's VMs",
    ...repeatable,
  }),
};

const DEFAULT_TIME_LIMIT_MS = 30_000;

export const solverFlags = {
  drain: Flags.string({ helpValue: 'HOST', description: 'treat this host as in maintenance', ...repeatable }),
  'time-limit': milliseconds({
    helpValue: 'SECONDS',
    description: `stop solving after this long, and take the best plan so far (default: ${DEFAULT_TIME_LIMIT_MS / 1000})`,
  }),
};

export function timeLimitOf(flags: { 'time-limit': number | undefined }): number {
  return (flags['time-limit'] ?? DEFAULT_TIME_LIMIT_MS) / 1000;
}

export const paceFlags = {
  parallel: Flags.integer({ helpValue: 'N', min: 1, default: 8, description: 'the most steps to run at once' }),
  'per-host': Flags.integer({
    helpValue: 'N',
    min: 1,
    default: 4,
    description: 'the most steps to run at once on one host',
  }),
  retries: Flags.integer({
    helpValue: 'N',
    min: 0,
    default: DEFAULT_PATIENCE.retries,
    description: 'how often to try a step again, if its provider asks for that',
  }),
  'step-timeout': timeout({
    description: `how long one call to a provider may take (default: ${formatDuration(DEFAULT_PATIENCE.stepMs)})`,
  }),
  'effect-timeout': timeout({
    description: `how long after a call its effect may take to show (default: ${formatDuration(DEFAULT_PATIENCE.effectMs)})`,
  }),
};

export const runFlags = {
  'auto-approve': Flags.boolean({ char: 'y', aliases: ['yes'], description: 'do not ask first' }),
  ...paceFlags,
};

export interface LanguageFlags {
  readonly include?: string[] | undefined;
  readonly define?: string[] | undefined;
  readonly set?: string[] | undefined;
  readonly 'max-steps'?: number | undefined;
}

function nameAndValue(flag: string, noun: 'name' | 'path', text: string): [string, string] {
  const equals = text.indexOf('=');
  if (equals < 1)
    throw Failure.of(`\`${flag} ${text}\` does not give a ${noun} a value`, {
      hint: `write \`${flag} ${noun.toUpperCase()}=VALUE\``,
    });
  return [text.slice(0, equals), text.slice(equals + 1)];
}

function answersOf(settings: readonly string[]): Map<string, string> {
  const answers = new Map<string, string>();
  for (const [path, value] of settings.map((text) => nameAndValue('--set', 'path', text))) {
    const earlier = answers.get(path) ?? value;
    if (earlier !== value)
      throw Failure.of(`\`--set\` gives ${quoted(path)} both ${quoted(earlier)} and ${quoted(value)}`, {
        hint: 'keep one of the two',
      });
    answers.set(path, value);
  }
  return answers;
}

export function languageOptions(flags: LanguageFlags): LanguageOptions {
  return {
    includeRoots: flags.include ?? [],
    properties: new Map(flags.define?.map((text) => nameAndValue('-D', 'name', text))),
    environment: process.env,
    answers: answersOf(flags.set ?? []),
    output: (text) => process.stderr.write(printable(text)),
    maxSteps: flags['max-steps'],
  };
}
