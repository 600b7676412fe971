import { Args, Flags } from '@oclif/core';
import { Failure, quoted } from '../../diagnostics/index.js';
import { parseDuration } from '../../fleet/units.js';
import type { LanguageOptions } from '../../language/index.js';

export const modelArgument = {
  model: Args.string({
    description: 'a .sf, .yaml, .yml or .json file, or a folder with fleet.sf, fleet.yaml, fleet.yml or fleet.json',
    ignoreStdin: true,
  }),
};

/** A flag that may be repeated, and takes one value each time so that it does not swallow the model's name. */
const repeatable = { multiple: true, multipleNonGreedy: true } as const;

const milliseconds = Flags.custom<number>({
  parse: (text) => {
    const duration = parseDuration(text);
    if (duration !== undefined) return Promise.resolve(duration);
    throw new Error(`${quoted(text)} is not a duration; write seconds, or a time such as 500ms, 30s or 5m`);
  },
});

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
};

export const fleetFlags = {
  ...commonFlags,
  state: Flags.string({
    helpValue: 'DIR',
    env: 'SF_STATE',
    description: 'keep state here, not in .sf beside the model',
  }),
  'lock-timeout': milliseconds({
    helpValue: 'DURATION',
    description: 'how long apply and destroy wait for a lock that is held (default: 0)',
  }),
  full: Flags.boolean({ description: 'list everything, however large the fleet' }),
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

export const runFlags = {
  'auto-approve': Flags.boolean({ char: 'y', aliases: ['yes'], description: 'do not ask first' }),
  parallel: Flags.integer({ helpValue: 'N', min: 1, default: 8, description: 'the most steps to run at once' }),
};

export function languageOptions(flags: {
  include?: string[] | undefined;
  define?: string[] | undefined;
}): LanguageOptions {
  const properties = (flags.define ?? []).map((definition): [string, string] => {
    const equals = definition.indexOf('=');
    if (equals < 1)
      throw Failure.of(`\`-D ${definition}\` does not give a name a value`, { hint: 'write `-D NAME=VALUE`' });
    return [definition.slice(0, equals), definition.slice(equals + 1)];
  });
  return { includeRoots: flags.include ?? [], properties: new Map(properties), environment: process.env };
}
