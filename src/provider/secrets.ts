import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { asClause, displayPath, Failure, quoted, readSource, type Problem } from '../diagnostics/index.js';
import { MASK, NO_AUTOMATION, type Automation, type Fleet, type Json, type Settings } from '../fleet/index.js';
import { SecretMask } from './secret-mask.js';
import { replaceSecrets } from './secret-references.js';

type Reference = { readonly env: string } | { readonly file: string };

/** The settings as a whole are never a reference, even if one of them is called `secret`. */
function withSecretsAs(settings: Settings, textFor: (reference: Reference) => string): Settings {
  const replace = (value: Json): Json => replaceSecrets(value, ({ secret }) => textFor(secret as Reference));
  return Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, replace(value)]));
}

function referencesIn(settings: Iterable<Settings>): Reference[] {
  const references = new Map<string, Reference>();
  for (const some of new Set(settings))
    withSecretsAs(some, (reference) => {
      references.set(JSON.stringify(reference), reference);
      return MASK;
    });
  return [...references.values()];
}

function settingsOf({ metrics, fences }: Automation): Settings[] {
  return [...metrics.values(), ...fences.values()].map((one) => ('env' in one ? one.env : one.credentials));
}

/** Reads secrets at the moment that a provider needs them, and keeps them out of what the provider says. */
export class Secrets {
  readonly #values = new Map<string, string>();
  readonly #mask = new SecretMask();
  readonly #originals = new WeakMap<Settings, Settings>();
  /** Until its secrets have been looked for. */
  #fleet: Fleet | undefined;
  /** Of one that `anew` has made. */
  #lasting: Secrets | undefined;

  /** A provider may repeat what an earlier run gave it, so all of the `fleet`'s secrets that are at hand are masked. */
  constructor(
    private readonly directory: string,
    private readonly environment: Readonly<Record<string, string | undefined>>,
    fleet?: Fleet,
    private readonly automation: Automation = NO_AUTOMATION,
  ) {
    this.#fleet = fleet;
  }

  /**
   * For one use by metrics or a fence, since tokens rotate: it reads files again, and what it reads is forgotten with
   * it. It masks all that this one does, too.
   */
  anew(): Secrets {
    if (this.#lasting) return this;
    const fresh = new Secrets(this.directory, this.environment);
    fresh.#lasting = this;
    return fresh;
  }

  /** Throws a Failure if a secret cannot be read. */
  reveal(settings: Settings): Settings {
    return withSecretsAs(settings, (reference) => this.#read(reference));
  }

  /** Throws a Failure that names every secret that cannot be read. */
  require(settings: Iterable<Settings>): void {
    const problems = referencesIn(settings).flatMap((reference) => this.#problemsWith(reference));
    if (problems.length > 0) throw new Failure(problems);
  }

  /** One VM's secret must not reach the others by inheritance. Those of metrics and fences are always left out. */
  environmentWithout(settings: Iterable<Settings>, others: readonly string[] = []): Record<string, string | undefined> {
    const references = referencesIn([...settings, ...settingsOf(this.automation)]);
    const names = new Set(references.flatMap((reference) => ('env' in reference ? reference.env : [])));
    return Object.fromEntries(
      Object.entries(this.environment).filter(([name]) => !names.has(name) && !others.includes(name)),
    );
  }

  mask(text: string): string {
    this.#readThoseAtHand();
    const masked = this.#mask.apply(text);
    return this.#lasting?.mask(masked) ?? masked;
  }

  /** A text from a report, fit to be shown. */
  maskClause(text: string | undefined): string | undefined {
    return text === undefined ? undefined : asClause(this.mask(text));
  }

  /** A VM's outputs, fit to be shown, stored and fingerprinted. */
  maskOutputs(outputs: Settings | undefined): Settings | undefined {
    if (!outputs || this.#originals.has(outputs)) return outputs;
    this.#readThoseAtHand();
    if (this.#mask.isEmpty) return outputs;
    const masked = this.#masked(outputs) as Settings;
    this.#originals.set(masked, outputs);
    return masked;
  }

  /** What the very object from `maskOutputs` was made of, for a VM that takes a value from it. */
  revealOutputs(outputs: Settings | undefined): Settings | undefined {
    return outputs && (this.#originals.get(outputs) ?? outputs);
  }

  #masked(value: Json): Json {
    if (typeof value === 'string') return this.#mask.apply(value);
    if (typeof value === 'number') return this.#mask.apply(String(value)) === MASK ? MASK : value;
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map((item: Json) => this.#masked(item));
    // A secret that happens to be part of a name, as `pass` is of `password`, must not hide that output from a link.
    const keyOf = (key: string): string => (this.#mask.apply(key) === MASK ? MASK : key);
    return Object.fromEntries(Object.entries<Json>(value).map(([key, inner]) => [keyOf(key), this.#masked(inner)]));
  }

  #readThoseAtHand(): void {
    if (!this.#fleet) return;
    const { providers, hosts, vms } = this.#fleet;
    this.#fleet = undefined;
    const declared = [...providers.values(), ...hosts.values(), ...vms.values()];
    for (const reference of referencesIn(declared.map(({ settings }) => settings)))
      if ('env' in reference || this.#isPlainFile(reference.file)) this.#problemsWith(reference);
  }

  /** Reading a pipe would block, or use up what an apply needs. */
  #isPlainFile(path: string): boolean {
    try {
      return statSync(resolve(this.directory, path)).isFile();
    } catch {
      return false;
    }
  }

  #problemsWith(reference: Reference): readonly Problem[] {
    try {
      this.#read(reference);
      return [];
    } catch (thrown) {
      if (thrown instanceof Failure) return thrown.problems;
      throw thrown;
    }
  }

  #read(reference: Reference): string {
    const key = JSON.stringify(reference);
    let secret = this.#values.get(key);
    if (secret === undefined) {
      secret = 'env' in reference ? this.#fromEnv(reference.env) : this.#fromFile(reference.file);
      this.#values.set(key, secret);
      this.#mask.add(secret);
    }
    return secret;
  }

  #fromEnv(name: string): string {
    const value = this.environment[name];
    if (typeof value === 'string') return value;
    throw Failure.of(`the model has a secret in the environment variable ${quoted(name)}, which is not set`, {
      hint: 'set it, and run the command again',
    });
  }

  #fromFile(path: string): string {
    const absolute = resolve(this.directory, path);
    if (this.#lasting && existsSync(absolute) && !this.#isPlainFile(path))
      throw Failure.of(`the secret in ${displayPath(absolute)} is read again and again, so it must be a regular file`);
    return readSource(absolute).text.replace(/\n$/, '');
  }
}
