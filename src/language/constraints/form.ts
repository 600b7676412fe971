/** One user variable, as it stands now. */
export interface Field {
  /** As `--set` takes it: `elements:x`. */
  readonly path: string;
  /** Undefined while it has none. Another answer may leave it a single value, which it then has. */
  readonly value: string | undefined;
  /** The user gave it that value. */
  readonly answered: boolean;
  /** The values still possible: `[1..3, 10]`, `[one, two]`. */
  readonly possible: string;
  /** The same, each as `set` takes it. Undefined if they are too many to list. */
  readonly choices: readonly string[] | undefined;
}

/** The user variables of one constraint, with its goals in force. */
export interface Form {
  /** The constraint's path. */
  readonly title: string;
  fields(): readonly Field[];
  /** Gives the reason if the value is refused. Nothing has changed then. */
  set(path: string, text: string): string | undefined;
  /** Takes back the latest `set`. False if there is none. */
  undo(): boolean;
  /** What has been set, by path, in that order. */
  answers(): ReadonlyMap<string, string>;
}

/** Ends an evaluation that may ask. The caller has the form filled in, and evaluates again with its answers added. */
export class NeedsAnswers extends Error {
  constructor(readonly form: Form) {
    super(`${form.title} needs answers`);
  }
}
