// No message repeats a value, since it may be a secret.
import * as v from 'valibot';
import type { Settings } from '../../src/provider/api.js';

/** YAML makes numbers and booleans of words that a program is to get as text. */
const isArgument = (value: unknown): boolean =>
  typeof value === 'string' ? !value.includes('\0') : typeof value === 'number' || typeof value === 'boolean';

const command = v.pipe(
  v.array(
    v.custom<string | number | boolean>(
      isArgument,
      'each item of `command` must be text or a number, with no NUL character',
    ),
    '`command` must be a list of a program and its arguments, such as ["python3", "provider.py"]',
  ),
  v.check((items) => (items[0] ?? '') !== '', '`command` must begin with the program to run'),
);

/** From the mildest to the worst. */
export const EFFECTS = ['none', 'restart', 'replace'] as const;

const effect = v.picklist(EFFECTS, 'an effect in `disruption` must be `none`, `restart` or `replace`');

const disruption = v.strictObject(
  {
    migrate: v.optional(effect),
    resize: v.optional(effect),
    update: v.optional(effect),
    settings: v.optional(v.record(v.string(), effect, '`settings` in `disruption` must map names to effects')),
  },
  '`disruption` must be a mapping with `migrate`, `resize`, `update` or `settings`, and no other key',
);

export const providerSettings = { command, disruption: v.optional(disruption) };

export function commandOf(settings: Settings): string[] {
  return v.parse(command, settings.command).map(String);
}

export function effectsOf(settings: Settings): v.InferOutput<typeof disruption> {
  return v.parse(disruption, settings.disruption ?? {});
}
