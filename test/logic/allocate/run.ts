import { allocate } from '../../../src/logic/allocate/allocate.js';
import { createEngine, Query, Reader, splitList, Trail } from '../../../src/logic/index.js';

const list = (items) => `[${items.map((item) => (Array.isArray(item) ? list(item) : item)).join(',')}]`;

/** Providers are named by their indices, and consumers `c0`, `c1` and so on. The result is `R`. */
export function goalOf({ capacities, needs, together = [], apart = [], pinned = [] }) {
  const named = (groups) => groups.map((group) => group.map((consumer) => `c${consumer}`));
  const given = [[...capacities.keys()], capacities, needs.map((_, consumer) => `c${consumer}`), needs].map(list);
  const rules = [named(together), named(apart), pinned.map(([consumer, provider]) => [`c${consumer}`, provider])];
  return `allocate(${given.join(',')},R,${rules.map(list).join(',')})`;
}

/** The values of `R`, and the excuse that is left. */
export function solve(goal, { most = Infinity, maxSteps = undefined, patience = undefined } = {}) {
  const engine = createEngine({ trail: new Trail(), output: () => undefined, maxSteps });
  if (patience) engine.database.addNatives({ 'allocate/8': (_, args) => allocate(engine, args, patience) });
  const variables = new Map();
  const query = new Query(engine, [new Reader({ text: goal }, engine.operators, { variables }).goal().term]);
  const answers = [];
  while (answers.length < most && query.next()) answers.push(splitList(variables.get('R')).items);
  return { answers, excuse: engine.excuse };
}
