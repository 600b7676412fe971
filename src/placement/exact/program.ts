import { createRequire } from 'node:module';
import type { Highs } from 'highs';
import type { Supervisor } from '../effort.js';

export type Term = readonly [variable: number, coefficient: number];

export interface Answer {
  readonly status: 'optimal' | 'feasible' | 'infeasible' | 'unknown';
  /** By variable, if there is a solution. */
  readonly values?: Float64Array;
  /** No solution has a lower value, if the objective's coefficients are whole. */
  readonly bound: number;
}

interface Row {
  readonly terms: readonly Term[];
  readonly atLeast: number;
  readonly atMost: number;
}

export interface Limits {
  /** Work is limited in nodes, so that an answer does not depend on the machine's speed. */
  readonly nodes: number;
  /** Only solutions whose value is at most this are of interest. */
  readonly atMost?: number;
  /** It would only improve on a plan that is in hand. */
  readonly isOptional?: boolean;
}

const LARGE = 2500;
const FEASIBLE_SOLUTION = 2;
/** In a larger total, one unit is below HiGHS's tolerance, and it may cut off solutions that fit exactly. */
const LARGEST_TOTAL = 2 ** 18;
/** Above what HiGHS may be wrong by in a bound. */
const BOUND_SLACK = 1e-3;
/** Less is not worth the time that loading takes. */
const LEAST_SECONDS = 0.05;

/** Our own search has had its turn by now. HiGHS's heuristics would take most of the time, and no limit on nodes binds them. */
const OPTIONS = {
  output_flag: false,
  mip_rel_gap: 0,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
};

let loading: Promise<Highs> | undefined;

/** A program over whole numbers from 0, solved by HiGHS, which is loaded on first use. */
export class IntegerProgram {
  /** Simplex iterations so far. */
  work = 0;
  readonly #largest: number[] = [];
  readonly #rows: Row[] = [];

  get size(): number {
    return this.#largest.length;
  }

  variable(largest = 1): number {
    return this.#largest.push(largest) - 1;
  }

  require(terms: readonly Term[], { atLeast = -Infinity, atMost = Infinity }: Partial<Omit<Row, 'terms'>>): void {
    this.#rows.push({ terms, atLeast, atMost });
  }

  /** For amounts of any size. It may be rounded so as to let more through, but never less. */
  requireAmounts(terms: readonly Term[], relation: 'atLeast' | 'atMost', total: number): void {
    const amounts = terms.map(([, amount]) => amount);
    const areWhole = amounts.every(Number.isInteger);
    if (!areWhole && total <= LARGEST_TOTAL) return this.require(terms, { [relation]: total });
    let unit = (areWhole && amounts.reduce(greatestCommonDivisor, 0)) || 1;
    while (total / unit > LARGEST_TOTAL) unit *= 2;
    const rounded = (amount: number): number => (relation === 'atMost' ? Math.floor : Math.ceil)(amount / unit);
    const most = rounded(total) + 1;
    this.require(
      terms.map(([variable, amount]) => [variable, Math.min(most, rounded(amount))]),
      { [relation]: rounded(total) },
    );
  }

  /** One call gets only part of the time that is left, so that it cannot starve what follows, and least for a long shot. */
  async minimise(objective: readonly Term[], supervisor: Supervisor, limits: Limits): Promise<Answer> {
    // HiGHS at times fails on what its own presolve has made of a program.
    for (const presolve of ['on', 'off']) {
      if (supervisor.secondsLeft() < LEAST_SECONDS) break;
      const highs = await (loading ??= (createRequire(import.meta.url)('highs') as () => Promise<Highs>)());
      try {
        return this.#run(highs, objective, supervisor, limits, presolve);
      } catch (thrown) {
        if (!(thrown instanceof highs.errors.HighsError)) throw thrown;
      }
    }
    return { status: 'unknown', bound: -Infinity };
  }

  #run(highs: Highs, objective: readonly Term[], supervisor: Supervisor, limits: Limits, presolve: string): Answer {
    const { nodes, atMost, isOptional } = limits;
    const numCols = this.size;
    const colCost = new Float64Array(numCols);
    for (const [variable, coefficient] of objective) colCost[variable]! += coefficient;
    const cutoff = atMost === undefined ? [] : [{ terms: objective, atLeast: -Infinity, atMost }];
    const { rowLower, rowUpper, ...matrix } = compressed([...this.#rows, ...cutoff]);
    const numRows = rowLower.length;
    const seconds =
      Math.max(LEAST_SECONDS, supervisor.secondsLeft()) * (!isOptional ? 1 / 2 : numCols > LARGE ? 1 / 5 : 2 / 3);
    const model = highs.createModel();
    try {
      model.options.set({ ...OPTIONS, presolve, mip_max_nodes: nodes, time_limit: seconds });
      model.passModel({
        numCols,
        numRows,
        colCost,
        colLower: new Float64Array(numCols),
        colUpper: this.#largest,
        rowLower,
        rowUpper,
        matrix: { format: 'csr', numRows, numCols, ...matrix },
        integrality: new Int32Array(numCols).fill(highs.constants.variableType.integer),
      });
      model.run();
      this.work += Math.max(0, Number(model.info.get('simplex_iteration_count')));
      const status = model.getModelStatus();
      if (status === highs.constants.modelStatus.infeasible) return { status: 'infeasible', bound: Infinity };
      const dual = Number(model.info.get('mip_dual_bound'));
      const hasStarted = Number(model.info.get('mip_node_count')) > 0 || status === highs.constants.modelStatus.optimal;
      const bound = hasStarted && Number.isFinite(dual) ? Math.ceil(dual - BOUND_SLACK) : -Infinity;
      if (Number(model.info.get('primal_solution_status')) !== FEASIBLE_SOLUTION) return { status: 'unknown', bound };
      const values = Float64Array.from(model.getSolution().colValue, Math.round);
      return { status: status === highs.constants.modelStatus.optimal ? 'optimal' : 'feasible', values, bound };
    } finally {
      model.dispose();
    }
  }
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

function compressed(rows: readonly Row[]): Record<'starts' | 'indices' | 'values' | 'rowLower' | 'rowUpper', number[]> {
  const starts = [0];
  const [indices, values]: [number[], number[]] = [[], []];
  const [rowLower, rowUpper]: [number[], number[]] = [[], []];
  for (const { terms, atLeast, atMost } of rows) {
    for (const [variable, coefficient] of terms) {
      if (coefficient === 0) continue;
      indices.push(variable);
      values.push(coefficient);
    }
    starts.push(indices.length);
    rowLower.push(atLeast);
    rowUpper.push(atMost);
  }
  return { starts, indices, values, rowLower, rowUpper };
}
