import { statSync } from 'node:fs';
import { printable } from '../../diagnostics/index.js';
import type { ProviderContext } from '../api.js';
import type { Mask } from '../checked-provider.js';
import type { Outline } from './messages.js';
import { PluginThread } from './thread.js';

/** A plugin may still print a secret of a model that has been replaced since. */
const MASKS_KEPT = 4;

/** In seconds. `answer` is for a schema, `disruption` and `refusal`, which have nothing to wait for. */
export const LIMITS = { load: 20, open: 30, answer: 10 };

export interface Opened {
  readonly thread: PluginThread;
  /** By which the thread knows it. */
  readonly provider: number;
  /** Its thread has ended, or it has been opened anew with other settings. */
  readonly isGone: () => boolean;
}

interface Life {
  readonly thread: PluginThread;
  readonly outline: Promise<Outline>;
  /** By provider, with the text of the context that it was opened with. */
  readonly opened: Map<string, { readonly context: string; readonly provider: Promise<number> }>;
}

const plugins = new Map<string, Plugin>();

function versionOf(url: string): string {
  const stats = statSync(new URL(url), { throwIfNoEntry: false });
  return [stats?.ino, stats?.size, stats?.mtimeMs].join(' ');
}

/** A plugin's file, which has one thread however often its model is loaded, and a new one if that ends. */
export class Plugin {
  readonly #masks = new Map<string, Mask[]>();
  #life: Life | undefined;
  #version = '';

  /** `type` is how the model names it. */
  static at(url: string, type: string): Plugin {
    const plugin = plugins.get(url) ?? new Plugin(url, type);
    plugins.set(url, plugin);
    return plugin;
  }

  private constructor(
    private readonly url: string,
    private readonly type: string,
  ) {}

  /** Imports the file again if it has changed. If that fails, the thread that there is stays. */
  async load(seconds: number): Promise<Outline> {
    const [before, version] = [this.#life, versionOf(this.url)];
    if (!before?.thread.checkAlive() || version === this.#version) return this.#alive(seconds).outline;
    const life = this.#begin(seconds);
    const outline = await life.outline;
    this.#life?.thread.retire();
    [this.#life, this.#version] = [life, version];
    return outline;
  }

  /** For a caller that cannot wait for a new one. */
  get latestThread(): PluginThread {
    if (!this.#life) throw new Error('the plugin has not been loaded');
    return this.#life.thread;
  }

  async liveThread(seconds: number): Promise<PluginThread> {
    const { thread, outline } = this.#alive(seconds);
    await outline;
    return thread;
  }

  /** A provider stays open for as long as it is asked for with the same context. */
  async open(given: ProviderContext, provider: string, mask: Mask | undefined, limits = LIMITS): Promise<Opened> {
    const [name, context] = [JSON.stringify([given.directory, given.fleet, provider]), JSON.stringify(given)];
    if (mask) this.#masks.set(name, [mask, ...(this.#masks.get(name) ?? [])].slice(0, MASKS_KEPT));
    const { thread, outline, opened } = this.#alive(limits.load);
    await outline;
    let opening = opened.get(name);
    if (opening?.context !== context) {
      const number = thread.runWithin(limits.open, { task: 'open', name, context: given }) as Promise<number>;
      opened.set(name, (opening = { context, provider: number }));
    }
    const isGone = (): boolean => opened.get(name) !== opening || this.#life?.thread !== thread || !thread.checkAlive();
    try {
      return { thread, provider: await opening.provider, isGone };
    } catch (thrown) {
      if (opened.get(name) === opening) opened.delete(name);
      throw thrown;
    }
  }

  #alive(seconds: number): Life {
    if (this.#life?.thread.checkAlive()) return this.#life;
    this.#version = versionOf(this.url);
    return (this.#life = this.#begin(seconds));
  }

  #begin(seconds: number): Life {
    const thread = new PluginThread((text) => this.#print(text));
    const outline = thread.runWithin(seconds, { task: 'load', url: this.url }).catch((thrown: unknown) => {
      thread.retire();
      throw thrown;
    }) as Promise<Outline>;
    return { thread, outline, opened: new Map() };
  }

  #print(text: string): void {
    const masked = [...this.#masks.values()].flat().reduce((rest, mask) => mask(rest), text);
    // Ink keeps what goes through the console clear of its live area.
    console.error(
      '%s',
      printable(masked.trimEnd()).replace(/^/gm, () => `[${this.type}] `),
    );
  }
}
