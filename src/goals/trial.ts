import { append } from '../collections/index.js';
import { GoalError, Halted } from '../logic/index.js';
import { Analysis, type Slice } from './analysis.js';
import { NotYet } from './natives.js';
import { UNPLACED, type Program } from './program.js';
import { symmetryOf, type Symmetry } from './symmetry.js';

/** A rule's members, placed one by one, with the earliest word that it cannot hold. */
export class Trial {
  /** By member. */
  readonly hosts: Int32Array;
  readonly symmetry: Symmetry;
  readonly #analysis: Analysis;
  readonly #placed: number[] = [];
  readonly #slicesOf = new Map<number, Slice[]>();
  readonly #endless = new Set<Slice>();
  readonly #isPossible: boolean;

  constructor(private readonly program: Program) {
    const { length } = program.hostVariables;
    this.hosts = new Int32Array(length).fill(UNPLACED);
    const analysis = (this.#analysis = new Analysis(program));
    this.symmetry = symmetryOf(program, analysis.conjuncts, (term) => analysis.isHost(term));
    const early = analysis.slices.filter(({ members }) => members.length < length);
    for (const slice of early) for (const member of slice.members) append(this.#slicesOf, member, slice);
    this.#isPossible = early.every((slice) => this.#mayHold(slice));
  }

  mayPlace(member: number, host: number): boolean {
    return this.#isPossible && this.#analysis.relaxation.mayPlace(member, host);
  }

  place(member: number, host: number): boolean {
    this.#placed.push(member);
    this.hosts[member] = host;
    if (!this.#analysis.relaxation.place(member, host) || !this.#isPossible) return false;
    return this.#slicesOf.get(member)?.every((slice) => this.#mayHold(slice)) ?? true;
  }

  /** The member is not placed yet. */
  confine(member: number, isAllowed: (host: number) => boolean): boolean {
    this.#placed.push(member);
    return this.#analysis.relaxation.confine(member, isAllowed);
  }

  lift(): void {
    this.hosts[this.#placed.pop()!] = UNPLACED;
    this.#analysis.relaxation.lift();
  }

  /** An error decides nothing, since a goal that was left out might have failed first. */
  #mayHold(slice: Slice): boolean {
    if (this.#endless.has(slice) || slice.members.some((member) => this.hosts[member] === UNPLACED)) return true;
    try {
      return this.program.succeeds(slice.conjuncts, this.hosts);
    } catch (thrown) {
      if (!(thrown instanceof GoalError)) throw thrown;
      if (thrown instanceof Halted && !(thrown instanceof NotYet)) this.#endless.add(slice);
      return true;
    }
  }
}
