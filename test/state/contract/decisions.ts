import { expect, test } from 'vitest';
import { AWKWARD, decision } from '../scratch.js';

const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const numbered = (count, more) => many(count, (index) => decision(`d${index}`, more));
const subjects = (decisions) => decisions.map(({ subject }) => subject);

export function decisionsContract(scratch) {
  test('every field lasts, in order, from one leader to the next, and apart from the runs', async () => {
    const { store, lead } = await scratch();
    const seen = JSON.parse('{"__proto__":{"constructor":[1]},"load:value":null}');
    const whole = decision(AWKWARD, {
      seen,
      changes: [{ attribute: AWKWARD, from: null, to: seen }],
      steps: [AWKWARD],
    });
    const first = await lead();
    await Promise.all([
      first.decide([whole, decision('b')]),
      first.decide([]),
      first.decide([decision('c')]),
      first.release(),
    ]);
    await (await lead()).decide([decision('d')]);
    expect(JSON.stringify(await store.decisions())).toBe(
      JSON.stringify([whole, ...['b', 'c', 'd'].map((each) => decision(each))]),
    );
    expect(await store.history()).toEqual([]);
  });

  test('past 5,000 decisions, the latest 4,000 are kept', async () => {
    const { store, lead } = await scratch();
    const old = numbered(4999);
    const first = await lead();
    await Promise.all([first.decide(old), first.release()]);
    const second = await lead();
    await second.decide([decision('a')]);
    expect(await store.decisions()).toHaveLength(5000);
    for (const subject of ['b', 'c']) await second.decide([decision(subject)]);
    expect(subjects(await store.decisions())).toEqual([...subjects(old).slice(-3998), 'a', 'b', 'c']);
  });

  test('decisions never take more than 4 MiB', async () => {
    const { store, lead, stored } = await scratch();
    const leadership = await lead();
    const batch = numbered(50, { steps: many(100, () => '東'.repeat(200)) });
    for (let round = 0; round < 3; round++) {
      await leadership.decide(batch);
      expect(Buffer.byteLength(await stored('decisions'))).toBeLessThanOrEqual(4 * 1024 * 1024);
    }
    expect(subjects(await store.decisions()).slice(-20)).toEqual(subjects(batch).slice(-20));
  });

  test('a large decision is abridged, and counts what it lost', async () => {
    const { store, lead } = await scratch();
    const [long, cut] = ['x'.repeat(1e5), `${'x'.repeat(199)}…`];
    const large = decision(long, {
      message: '😀'.repeat(1e4),
      seen: { text: long, list: [long], ...Object.fromEntries(many(500, (index) => [`m${index}`, index])) },
      changes: many(101, () => ({ attribute: long, from: 1, to: long })),
      steps: many(3000, () => long),
    });
    await (await lead()).decide([large]);
    expect(await store.decisions()).toEqual([
      decision(cut, {
        message: `${'😀'.repeat(499)}…`,
        seen: {
          text: cut,
          list: `["${cut.slice(2)}`,
          ...Object.fromEntries(many(98, (index) => [`m${index}`, index])),
        },
        changes: many(100, () => ({ attribute: cut, from: 1, to: cut })),
        steps: many(100, () => cut),
        omitted: { seen: 402, changes: 1, steps: 2900 },
      }),
    ]);
  });

  test('a decision that is damaged or newer costs only itself, and makes way in its turn', async () => {
    const { store, lead, plant } = await scratch();
    const leadership = await lead();
    const line = (version, more) => `${JSON.stringify({ version, ...decision('a', more) })}\n`;
    await plant('decisions', '{"vers\n', line(1), line(2), line(1, { outcome: 'odd' }));
    await leadership.decide([decision('b')]);
    const warnings = [];
    const warn = (problem) => warnings.push(problem);
    expect(subjects(await store.decisions(warn))).toEqual(['a', 'b']);
    await leadership.decide(numbered(5000));
    expect(await store.decisions(warn)).toHaveLength(4000);
    expect(warnings).toMatchObject([
      { severity: 'warning', message: expect.stringContaining('cannot read 3 decisions') },
    ]);
  });
}
