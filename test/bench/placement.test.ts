import { describe, expect, test } from 'vitest';
import { agree } from '../../bench/placement/agreement.js';
import { contested, FAMILIES, swapped } from '../../bench/placement/families.js';
import { FORMATS } from '../../bench/placement/formats.js';
import { planFor } from '../support/planning.js';
import { project } from '../support/project.js';

describe.each(FAMILIES.filter(({ isImpossible }) => !isImpossible))('the generated fleet: $name', ({ generate }) => {
  test.each([6, 20, 200])('has a witness that keeps every required rule, on %i hosts', async (hosts) => {
    for (const seed of [1, 2, 3]) {
      const { model, witness } = generate(hosts, seed);
      const rules = Object.fromEntries(Object.entries(model.rules).filter(([, { priority }]) => !priority));
      expect(await planFor({ ...model, rules }, witness)).toMatchObject({ status: 'optimal', steps: [] });
    }
  });
});

test.each([swapped, contested])('a generated fleet has the same plan in every format: %#', async (generate) => {
  const { model, running } = generate(60, 1);
  const files = Object.entries(FORMATS).map(([ending, write]) => [`fleet.${ending}`, write(model)]);
  const { json } = project({ ...Object.fromEntries(files), 'now.json': JSON.stringify({ vms: running }) });
  const [first, ...others] = await Promise.all(files.map(([name]) => json('plan', name, '--from', 'now.json')));
  expect(first.score.migrations).toBeGreaterThan(0);
  expect(others).toEqual([first, first]);
});

test('two solvers disagree only where a placement of one refutes a proof of the other', () => {
  const answer = (status, low, migrations) => ({ status, score: { high: 0, medium: 0, low, migrations } });
  expect(agree(answer('optimal', 0, 2), answer('optimal', 0, 2))).toBe(true);
  expect(agree(answer('optimal', 0, 9), answer('feasible', 1, 0))).toBe(true);
  expect(agree({ status: 'unknown' }, answer('optimal', 0, 2))).toBe(true);
  expect(agree(answer('optimal', 0, 3), answer('optimal', 0, 2))).toBe(false);
  expect(agree(answer('feasible', 0, 1), answer('optimal', 0, 2))).toBe(false);
  expect(agree({ status: 'infeasible' }, answer('feasible', 0, 2))).toBe(false);
});
