/** Keeps track of the least of many ranks as single ones change. Among equals the first wins. */
export class Tournament {
  /** A binary tree in an array: each node has the least rank below it, and the leaves start at `#leaves`. */
  readonly #ranks: Float64Array;
  readonly #leaves: number;

  constructor(private readonly count: number) {
    this.#leaves = 2 ** Math.ceil(Math.log2(Math.max(2, count)));
    this.#ranks = new Float64Array(2 * this.#leaves).fill(Infinity);
  }

  setAll(rankOf: (entrant: number) => number): void {
    const ranks = this.#ranks;
    for (let entrant = 0; entrant < this.count; entrant++) ranks[this.#leaves + entrant] = rankOf(entrant);
    for (let node = this.#leaves - 1; node > 0; node--) ranks[node] = Math.min(ranks[2 * node]!, ranks[2 * node + 1]!);
  }

  set(entrant: number, rank: number): void {
    const ranks = this.#ranks;
    ranks[this.#leaves + entrant] = rank;
    for (let node = (this.#leaves + entrant) >> 1; node > 0; node >>= 1)
      ranks[node] = Math.min(ranks[2 * node]!, ranks[2 * node + 1]!);
  }

  /** The best entrant of finite rank that qualifies. Not final if it gave up after so many `refusals`. */
  best(qualifies: (entrant: number) => boolean, refusals: number): { winner: number | undefined; isFinal: boolean } {
    const ranks = this.#ranks;
    const refused: { entrant: number; rank: number }[] = [];
    let winner: number | undefined;
    while (winner === undefined && ranks[1]! < Infinity && refused.length < refusals) {
      let node = 1;
      while (node < this.#leaves) node = ranks[2 * node] === ranks[node] ? 2 * node : 2 * node + 1;
      const entrant = node - this.#leaves;
      if (qualifies(entrant)) winner = entrant;
      else {
        refused.push({ entrant, rank: ranks[node]! });
        this.set(entrant, Infinity);
      }
    }
    for (const { entrant, rank } of refused) this.set(entrant, rank);
    return { winner, isFinal: refused.length < refusals };
  }
}
