import { createRequire } from 'node:module';
import type { Highs } from 'highs';

export type Term = readonly [variable: number, coefficient: number];

export type Answer =
  | { readonly status: 'optimal' | 'feasible'; readonly isSet: (variable: number) => boolean }
  | { readonly status: 'infeasible' | 'unknown' };

/** Work is limited in nodes, so that an answer does not depend on the machine's speed. */
const NODES = 2000;
const FEASIBLE_SOLUTION = 2;
/** HiGHS refuses huge ones, such as a resource counted in bytes. */
const LARGEST_COEFFICIENT = 2 ** 24;

let loading: Promise<Highs> | undefined;

/** A program over 0/1 variables, solved by HiGHS, which is loaded on first use. */
export class BinaryProgram {
  /** Simplex iterations so far. */
  work = 0;
  #variables = 0;
  readonly #starts = [0];
  readonly #indices: number[] = [];
  readonly #values: number[] = [];
  readonly #lower: number[] = [];
  readonly #upper: number[] = [];

  variable(): number {
    return this.#variables++;
  }

  require(terms: readonly Term[], { atLeast = -Infinity, atMost }: { atLeast?: number; atMost: number }): void {
    const scale = Math.max(
      1,
      terms.reduce((most, [, coefficient]) => Math.max(most, coefficient), 0) / LARGEST_COEFFICIENT,
    );
    for (const [variable, coefficient] of terms) {
      if (coefficient === 0) continue;
      this.#indices.push(variable);
      this.#values.push(coefficient / scale);
    }
    this.#starts.push(this.#indices.length);
    this.#lower.push(atLeast / scale);
    this.#upper.push(atMost / scale);
  }

  async minimise(objective: readonly Term[], seconds: number, nodes = NODES): Promise<Answer> {
    if (seconds <= 0) return { status: 'unknown' };
    const highs = await (loading ??= (createRequire(import.meta.url)('highs') as () => Promise<Highs>)());
    const [numCols, numRows] = [this.#variables, this.#upper.length];
    const colCost = new Float64Array(numCols);
    for (const [variable, coefficient] of objective) colCost[variable]! += coefficient;
    const model = highs.createModel();
    try {
      model.options.set({ output_flag: false, mip_rel_gap: 0, mip_max_nodes: nodes, time_limit: seconds });
      model.passModel({
        numCols,
        numRows,
        colCost,
        colLower: new Float64Array(numCols),
        colUpper: new Float64Array(numCols).fill(1),
        rowLower: this.#lower,
        rowUpper: this.#upper,
        matrix: { format: 'csr', numRows, numCols, starts: this.#starts, indices: this.#indices, values: this.#values },
        integrality: new Int32Array(numCols).fill(highs.constants.variableType.integer),
      });
      model.run();
      this.work += Math.max(0, Number(model.info.get('simplex_iteration_count')));
      const status = model.getModelStatus();
      if (status === highs.constants.modelStatus.infeasible) return { status: 'infeasible' };
      if (Number(model.info.get('primal_solution_status')) !== FEASIBLE_SOLUTION) return { status: 'unknown' };
      const { colValue } = model.getSolution();
      return {
        status: status === highs.constants.modelStatus.optimal ? 'optimal' : 'feasible',
        isSet: (variable) => colValue[variable]! > 0.5,
      };
    } finally {
      model.dispose();
    }
  }
}
