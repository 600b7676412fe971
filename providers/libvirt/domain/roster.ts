// What libvirt tells of domains only by listing them.
import { linesOf, LIST_DOMAINS, uuidsByName } from '../virsh/output.js';
import { required, type Command, type Reply } from '../virsh/virsh.js';

const TRAITS = ['persistent', 'with-managed-save', 'with-snapshot', 'autostart'] as const;

export class Roster {
  static readonly QUESTIONS: readonly Command[] = [
    ...TRAITS.map((trait) => ['list', '--all', '--uuid', `--${trait}`]),
    LIST_DOMAINS,
  ];

  readonly uuidsByName: ReadonlyMap<string, string>;
  readonly #having: readonly ReadonlySet<string>[];

  /** The answers are the last of `replies`. */
  constructor(replies: readonly Reply[]) {
    const lists = replies.slice(-Roster.QUESTIONS.length).map(required);
    this.uuidsByName = uuidsByName(lists.pop() ?? '');
    this.#having = lists.map((list) => new Set(linesOf(list).map((line) => line.trim())));
  }

  has(uuid: string, trait: (typeof TRAITS)[number]): boolean {
    return this.#having[TRAITS.indexOf(trait)]?.has(uuid) ?? false;
  }
}
