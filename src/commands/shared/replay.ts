import type { LanguageOptions } from '../../language/index.js';

/** Calls `make` only for the values that `earlier` does not have yet. */
function replaying<Args extends unknown[], Value>(
  earlier: Value[],
  make: (...args: Args) => Value,
): (...args: Args) => Value {
  let calls = 0;
  return (...args) => {
    if (calls === earlier.length) earlier.push(make(...args));
    return earlier[calls++] as Value;
  };
}

/** Makes several evaluations look like one: nothing is written or asked twice, and random numbers stay the same. */
export class Replay {
  private readonly seeds: bigint[] = [];
  private readonly replies: (string | undefined)[] = [];
  private written = 0;
  private isPaused = false;
  private isMidLine = false;

  constructor(private readonly options: LanguageOptions) {}

  /** The options for one more evaluation. */
  next(): LanguageOptions {
    const { options } = this;
    const { surroundings } = options;
    let produced = 0;
    this.isPaused = false;
    return {
      ...options,
      output: (text) => {
        if (this.isPaused) return;
        const fresh = text.slice(this.written - produced);
        produced += text.length;
        this.written += fresh.length;
        if (fresh !== '') this.write(fresh);
      },
      ...(surroundings && {
        surroundings: {
          now: surroundings.now,
          seed: replaying(this.seeds, surroundings.seed),
          ask: replaying(this.replies, surroundings.ask),
        },
      }),
    };
  }

  /** Values that are tried in a form may wake goals. What those write is left to the next evaluation. */
  pause(): void {
    this.isPaused = true;
    this.endLine();
  }

  /** A form or an error would run on from an unfinished line, or cover it. */
  endLine(): void {
    if (this.isMidLine) this.write('\n');
  }

  private write(text: string): void {
    this.isMidLine = !text.endsWith('\n');
    this.options.output?.(text);
  }
}
