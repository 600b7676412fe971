// The finite-domain solver beside SWI-Prolog's clpfd and Gecode, on the same models and in the same search order.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { MODELS } from './constraints-models.js';
import { median } from './measure.js';

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Of warming up, and then as long again of measuring. */
const WARM_SECONDS = 1;
const GECODE_RUNS = 5;
const LEAST_TIMES_FASTER_THAN_CLPFD = 10;
const MOST_TIMES_GECODE = 5;

function writeModel({ prolog, minizinc, firstFail }, stem) {
  const solve = `solve(Vs) :- post(Vs), labeling([${firstFail ? 'ff' : 'leftmost'}], Vs).\nfirst_fail :- ${firstFail}.`;
  writeFileSync(`${stem}.pl`, `${prolog}\n${solve}\n`);
  // `val` is Gecode's name for the propagation that `all_different` has in the other two.
  const search = `int_search(x, ${firstFail ? 'first_fail' : 'input_order'}, indomain_min)`;
  const head = 'include "all_different.mzn";\nannotation val;';
  writeFileSync(`${stem}.mzn`, `${head}\n${minizinc}\nsolve :: ${search} satisfy;\noutput ["solution=\\(x)\\n"];\n`);
}

async function repeating(command, args) {
  const { first, later, ...outcome } = JSON.parse((await execa(command, args)).stdout);
  return { ...outcome, first, warm: median(later) };
}

/** It solves once in each process, and gives its own times. `initTime` is for reading FlatZinc and posting it. */
async function gecode(stem) {
  const runs = [];
  while (runs.length < GECODE_RUNS) {
    const { stdout } = await execa('minizinc', ['--solver', 'gecode', '--statistics', `${stem}.mzn`]);
    runs.push((name) => JSON.parse(new RegExp(`\\b${name}=(.*)`).exec(stdout)[1]));
  }
  return {
    solution: runs[0]('solution'),
    failures: runs[0]('failures'),
    first: 1000 * median(runs.map((figure) => figure('initTime') + figure('solveTime'))),
    search: 1000 * median(runs.map((figure) => figure('solveTime'))),
  };
}

const SOLVERS = {
  sf: { run: (stem) => repeating(process.execPath, [beside('constraints-solve.js'), `${stem}.pl`, `${WARM_SECONDS}`]) },
  clpfd: {
    needs: ['swipl', 'swi-prolog-nox'],
    run: (stem) =>
      repeating('swipl', [
        '-O',
        '-q',
        '-f',
        'none',
        '-g',
        `main(${WARM_SECONDS})`,
        '-t',
        'halt',
        beside('constraints-clpfd.pl'),
        `${stem}.pl`,
      ]),
  },
  Gecode: { needs: ['minizinc', 'minizinc'], run: gecode },
};

async function measureModel(model, solvers, { folder, rounds }) {
  const stem = join(folder, `constraints-${MODELS.indexOf(model)}`);
  writeModel(model, stem);
  const runs = solvers.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, name] of solvers.entries()) runs[index].push(await SOLVERS[name].run(stem));
  if (new Set(runs.flat().map(({ solution }) => String(solution))).size > 1)
    throw new Error(`the solvers gave different solutions to ${model.name}`);
  return solvers.map((solver, index) => {
    const [first, warm, search] = ['first', 'warm', 'search'].map((time) =>
      median(runs[index].map((run) => run[time])),
    );
    return { model: model.name, solver, first, warm, search, failures: runs[index][0].failures };
  });
}

function targetsOf([ours, ...peers]) {
  return peers.map(({ model, solver, warm, search }) =>
    solver === 'clpfd'
      ? { what: `${model}: times faster than clpfd`, value: warm / ours.warm, least: LEAST_TIMES_FASTER_THAN_CLPFD }
      : { what: `${model}: times Gecode's search`, value: ours.warm / search, most: MOST_TIMES_GECODE },
  );
}

export async function constraints(settings) {
  const [solvers, missing] = [[], []];
  for (const [name, { needs: [command, source] = [] }] of Object.entries(SOLVERS)) {
    if (!command || !(await execa(command, ['--version'], { reject: false })).failed) solvers.push(name);
    else missing.push(`${name} was not compared, because there is no \`${command}\`; Debian has it in ${source}.`);
  }
  const measured = [];
  for (const model of MODELS) measured.push(await measureModel(model, solvers, settings));
  const ms = (time) => time?.toFixed(time < 1 ? 3 : 1) ?? '';
  return {
    table: measured.flat().map(({ model, solver, failures, first, warm, search }) => ({
      Model: model,
      Solver: solver,
      Failures: failures.toLocaleString('en'),
      'First solve (ms)': ms(first),
      'Warm median (ms)': ms(warm),
      'Search alone (ms)': ms(search),
    })),
    targets: measured.flatMap(targetsOf),
    missing,
  };
}
