import { resolve } from 'node:path';
import { Failure, quoted, readSource } from '../diagnostics/index.js';
import type { Json, Settings } from '../fleet/index.js';
import { replaceSecrets } from './secret-references.js';

const MASK = '(secret)';

type Reference = { readonly env: string } | { readonly file: string };

/** The settings as a whole are never a reference, even if one of them is called `secret`. */
function withSecretsAs(settings: Settings, textFor: (reference: Reference) => string): Settings {
  const replace = (value: Json): Json => replaceSecrets(value, ({ secret }) => textFor(secret as Reference));
  return Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, replace(value)]));
}

/** Reads secrets at the moment that a provider needs them, and keeps them out of what the provider says. */
export class Secrets {
  readonly #values = new Map<string, string>();

  constructor(
    private readonly directory: string,
    private readonly environment: Readonly<Record<string, string | undefined>>,
  ) {}

  /** Throws a Failure if a secret cannot be read. */
  reveal(settings: Settings): Settings {
    return withSecretsAs(settings, (reference) => {
      const key = JSON.stringify(reference);
      const secret =
        this.#values.get(key) ?? ('env' in reference ? this.#fromEnv(reference.env) : this.#fromFile(reference.file));
      this.#values.set(key, secret);
      return secret;
    });
  }

  /** One VM's secret must not reach the others by inheritance. */
  environmentWithout(settings: Iterable<Settings>): Record<string, string | undefined> {
    const names = new Set<string>();
    for (const some of new Set(settings))
      withSecretsAs(some, (reference) => {
        if ('env' in reference) names.add(reference.env);
        return MASK;
      });
    return Object.fromEntries(Object.entries(this.environment).filter(([name]) => !names.has(name)));
  }

  mask(text: string): string {
    // A message may quote only some lines of a secret, such as a key.
    const parts = [...this.#values.values()].flatMap((value) => [
      value,
      ...value.split('\n').map((line) => line.trim()),
    ]);
    const longestFirst = parts.filter((part) => part !== '').sort((a, b) => b.length - a.length);
    return longestFirst.reduce((masked, part) => masked.replaceAll(part, MASK), text);
  }

  #fromEnv(name: string): string {
    const value = this.environment[name];
    if (typeof value === 'string') return value;
    throw Failure.of(`the model has a secret in the environment variable ${quoted(name)}, which is not set`, {
      hint: 'set it, and run the command again',
    });
  }

  #fromFile(path: string): string {
    return readSource(resolve(this.directory, path)).text.replace(/\n$/, '');
  }
}
