import { createRequire } from 'node:module';
import type { Highs } from 'highs';

export type Term = readonly [variable: number, coefficient: number];

export type Answer =
  | { readonly status: 'optimal' | 'feasible'; readonly isSet: (variable: number) => boolean }
  | { readonly status: 'infeasible' | 'unknown' };

/** Work is limited in nodes, so that an answer does not depend on the machine's speed. */
const NODES = 2000;
const FEASIBLE_SOLUTION = 2;

let loading: Promise<Highs> | undefined;

/** A program over 0/1 variables, solved by HiGHS, which is loaded on first use. */
export class BinaryProgram {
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
    for (const [variable, coefficient] of terms) {
      if (coefficient === 0) continue;
      this.#indices.push(variable);
      this.#values.push(coefficient);
    }
    this.#starts.push(this.#indices.length);
    this.#lower.push(atLeast);
    this.#upper.push(atMost);
  }

  async minimise(objective: readonly Term[], seconds: number): Promise<Answer> {
    if (seconds <= 0) return { status: 'unknown' };
    const highs = await (loading ??= (createRequire(import.meta.url)('highs') as () => Promise<Highs>)());
    const [numCols, numRows] = [this.#variables, this.#upper.length];
    const colCost = new Float64Array(numCols);
    for (const [variable, coefficient] of objective) colCost[variable]! += coefficient;
    const model = highs.createModel();
    try {
      model.options.set({ output_flag: false, mip_rel_gap: 0, mip_max_nodes: NODES, time_limit: seconds });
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
