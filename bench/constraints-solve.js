// `node constraints-solve.js FILE SECONDS` runs `solve/1` of a Prolog file again and again, and prints its times as JSON.
import { readFileSync } from 'node:fs';
import { consult, createEngine, Query, splitList, struct, Trail, Var } from '../dist/src/logic/index.js';

const [file, seconds] = process.argv.slice(2);
const engine = createEngine({ trail: new Trail(), output: () => undefined });
new Query(engine, [() => consult(engine, { text: readFileSync(file, 'utf8') })]).next();

function solve() {
  engine.renewBudget();
  const point = engine.trail.mark();
  const values = new Var();
  const start = performance.now();
  const query = new Query(engine, [struct('solve', values)]);
  if (!query.next()) throw new Error('there is no solution');
  query.close();
  const outcome = { ms: performance.now() - start, solution: splitList(values).items };
  engine.trail.undo(point);
  engine.trail.commit(point);
  return outcome;
}

function timesForAWhile() {
  const times = [];
  for (const end = performance.now() + 1000 * seconds; performance.now() < end;) times.push(solve().ms);
  return times;
}

const { ms: first, solution } = solve();
timesForAWhile();
const later = timesForAWhile();

// Labelling takes a second branch once for each failure. They are counted apart, so that the times are left alone.
let failures = 0;
const orElse = engine.orElse.bind(engine);
engine.orElse = (step) => orElse(() => (failures++, step()));
solve();

console.log(JSON.stringify({ first, later, solution, failures }));
