// No message repeats a value, since it may be a secret.
import * as v from 'valibot';
import type { Settings } from '../../src/provider/api.js';

export const DEFAULT_STOP_TIMEOUT = 10;
/** What the provider adds to the environment of every process. */
export const OWN_VARIABLES = ['SF_VM', 'SF_HOST', 'SF_FLEET', 'SF_VM_DIR', 'SF_RUN_ID'] as const;

/** YAML makes numbers and booleans of words that a program is to get as text. */
type Text = string | number | boolean;

export const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isText = (value: unknown): value is Text =>
  typeof value === 'string' ? !value.includes('\0') : typeof value === 'number' || typeof value === 'boolean';

const folder = (key: string): v.GenericSchema<Text | undefined> =>
  v.optional(
    v.custom<Text>(
      (value) => isText(value) && typeof value !== 'boolean' && value !== '',
      `\`${key}\` must be the path of a folder`,
    ),
  );

const command = v.pipe(
  v.array(
    v.custom<Text>(isText, 'each item of `command` must be text or a number, with no NUL character'),
    '`command` must be a list of a program and its arguments, such as ["node", "server.js"]; for a shell, write ["sh", "-c", "…"]',
  ),
  v.check((items) => (items[0] ?? '') !== '', '`command` must begin with the program to run'),
);

function variableProblem(name: string, value: unknown): string | undefined {
  if (!/^[^=\0]+$/.test(name)) return 'a name in `env` must not be empty or hold `=`';
  if (OWN_VARIABLES.some((own) => own === name)) return `\`${name}\` is set by sf, so \`env\` cannot have it`;
  return isText(value) ? undefined : `\`${name}\` in \`env\` must be text or a number, with no NUL character`;
}

// v.record would drop a name such as `constructor`.
const env = v.pipe(
  v.custom<Record<string, Text>>(isMapping, '`env` must map names to values, such as { PORT: 8080 }'),
  v.rawCheck(({ dataset, addIssue }) => {
    if (!dataset.typed) return;
    for (const [key, value] of Object.entries(dataset.value)) {
      const message = variableProblem(key, value);
      if (message) addIssue({ message, path: [{ type: 'object', origin: 'value', input: dataset.value, key, value }] });
    }
  }),
);

const stopTimeout = v.custom<number>(
  (value) => typeof value === 'number' && Number.isFinite(value) && value >= 0,
  '`stopTimeout` must be a number of seconds, 0 or more',
);

export const providerSettings = { root: folder('root') };

export const vmSettings = {
  command: v.optional(command),
  env: v.optional(env),
  cwd: folder('cwd'),
  stopTimeout: v.optional(stopTimeout),
};

/** What decides whether a running process is still the right one. */
export interface Program {
  readonly file: string;
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  /** As written, so perhaps relative to the model's folder. */
  readonly cwd: string;
}

export function rootOf(settings: Settings): string | undefined {
  const root = v.parse(providerSettings.root, settings.root);
  return root === undefined ? undefined : String(root);
}

/** Undefined for a VM that is only a record. */
export function programOf(settings: Settings): Program | undefined {
  const { command = [], env = {}, cwd = '.' } = v.parse(v.object(vmSettings), settings);
  const [file, ...args] = command.map(String);
  if (file === undefined) return undefined;
  const variables = Object.entries(env).map(([name, value]) => [name, String(value)] as const);
  return { file, args, env: Object.fromEntries(variables), cwd: String(cwd) };
}

export function stopTimeoutOf(settings: Settings): number | undefined {
  return v.parse(vmSettings.stopTimeout, settings.stopTimeout);
}
