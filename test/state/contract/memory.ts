import { expect, test } from 'vitest';
import { NOTHING_REMEMBERED } from '../../../src/state/index.js';
import { actedAt, AWKWARD, stateOf } from '../scratch.js';

export function memoryContract(scratch) {
  test('what is remembered is read back, whatever the names, and outlasts a save', async () => {
    const { store, lead, lock } = await scratch();
    const memory = {
      policies: new Map([
        ['__proto__', { since: 0, actedAt: 1772359200000.5 }],
        [AWKWARD, {}],
      ]),
      moves: [{ vm: AWKWARD, at: 1 }],
      silent: new Map([['constructor', 2]]),
      said: new Map([[AWKWARD, AWKWARD]]),
    };
    const leadership = await lead();
    await leadership.remember(memory);
    await (await lock()).save(stateOf({}));
    expect(await store.memory()).toEqual(memory);
    await leadership.remember(NOTHING_REMEMBERED);
    expect(await store.memory()).toEqual(NOTHING_REMEMBERED);
  });

  test.each(['', '{"vers', 'null', '{"version":1,"policies":[{"name":"grow","since":"now"}]}'])(
    'a memory of %j is a warning, and is written anew',
    async (text) => {
      const { store, lead, plant } = await scratch();
      const leadership = await lead();
      await plant('memory', text);
      const warnings = [];
      const warn = (problem) => warnings.push(problem);
      expect(await store.memory(warn)).toBe(NOTHING_REMEMBERED);
      await leadership.remember(actedAt(1));
      expect(await store.memory(warn)).toEqual(actedAt(1));
      expect(warnings).toMatchObject([
        {
          severity: 'warning',
          message: expect.stringMatching(/memory in .* is damaged/),
          hint: expect.stringContaining('cooldowns'),
        },
      ]);
    },
  );

  test('a memory from a newer sf is refused and kept, and hinders no plan', async () => {
    const { store, lead, plant, stored } = await scratch();
    const leadership = await lead();
    await plant('memory', '{"version":2}');
    await expect(store.memory()).rejects.toThrow('from a newer sf');
    await expect(leadership.remember(actedAt(1))).rejects.toThrow('from a newer sf');
    await leadership.confirm();
    expect([await stored('memory'), await store.read()]).toEqual(['{"version":2}', stateOf({})]);
  });
}
