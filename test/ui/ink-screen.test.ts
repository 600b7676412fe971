import { describe, expect, test } from 'vitest';
import { warning } from '../../src/diagnostics/index.js';
import { drawn, ESC, widestLine } from './fake-terminal.js';
import { awkward, large, score, shop } from './fleets.js';
import { screenOn } from './open-screen.js';

const COLOUR = new RegExp(`${ESC}\\[\\d+m`);
const resultOf = (done) => ({ done, failed: [], heldBack: [], interrupted: false, seconds: 1 });
const cursorIsHidden = ({ text }) => text.lastIndexOf(`${ESC}[?25l`) > text.lastIndexOf(`${ESC}[?25h`);

test.each([
  ['plan', shop],
  ['plan', awkward],
  ['status', awkward],
  ['plan', { ...large(300), allSteps: true }],
])('Ink draws the same %s as the plain writer (%#)', async (method, view) => {
  const { screen, seen } = await screenOn();
  screen[method](view);
  expect(seen()).toBe(drawn(method, view, 80));
});

test.each([
  [{}, true],
  [{ NO_COLOR: '1' }, false],
])('with %j, colour is %s', async (env, coloured) => {
  const { screen, stdout } = await screenOn({ env });
  screen.plan(shop);
  expect(COLOUR.test(stdout.text)).toBe(coloured);
});

describe('working', () => {
  test('draws nothing for work that is over at once', async () => {
    const { screen, stdout } = await screenOn();
    expect(await screen.working('Planning', async () => 7)).toBe(7);
    expect(stdout.text).toBe('');
  });

  test('shows the best plan and the bound of a solve that never yields, then clears them', async () => {
    const { screen, seen } = await screenOn();
    const progress = { activity: 'repairing', best: score({ low: 1, migrations: 9 }), bound: score({ migrations: 3 }) };
    const during = await screen.working('Planning', async (report) => {
      const giveUpAt = Date.now() + 30_000;
      while (seen() === '' && Date.now() < giveUpAt) report(progress);
      return seen();
    });
    expect(during).toMatch(/Planning · repairing .*\n.*1 low rule broken, 9 migrations\n.*bound +3 migrations/);
    expect(seen()).toBe('');
  });

  test('leaves Ctrl-C to end the process, which a listener could not do during a busy solve', async () => {
    const { screen, shows } = await screenOn();
    const listeners = process.listeners('SIGINT');
    await screen.working('Planning', async () => {
      await shows('Planning');
      expect(process.listeners('SIGINT')).toEqual(listeners);
    });
  });

  test('keeps a message said meanwhile, and leaves nothing else when the work throws', async () => {
    const { screen, stdout, seen, shows } = await screenOn();
    const work = screen.working('Planning', async () => {
      await shows('Planning');
      screen.say('Meanwhile.');
      await shows('Planning');
      throw new Error('broken');
    });
    await expect(work).rejects.toThrow('broken');
    expect(seen()).toBe('Meanwhile.\n');
    expect(cursorIsHidden(stdout)).toBe(false);
  });
});

describe('applying', () => {
  test('shows the progress of each step, and leaves only the results', async () => {
    const { screen, stdin, stdout, seen, shows } = await screenOn();
    const [move, create] = shop.plan.steps;
    await screen.applying([move, create], async (tell) => {
      tell({ type: 'started', step: move });
      tell({ type: 'progress', step: move, text: 'copying memory' });
      await shows(/migrate +db .* copying memory\n\n.* 0 of 2 done/);
      expect(stdin.isRaw).toBe(false);
      expect(cursorIsHidden(stdout)).toBe(true);
      tell({ type: 'done', step: move, seconds: 2 });
      await shows('1 of 2 done');
      tell({ type: 'done', step: create, seconds: 3 });
      return resultOf([move, create]);
    });
    expect(seen()).toBe(`
  ✓ migrate  db    h1 → h3  done in 2.0s
  ✓ create   web2  h2       done in 3.0s

Done in 1.0s: 1 created, 1 migrated.
`);
    expect(cursorIsHidden(stdout)).toBe(false);
  });

  test('a warning just before an exit comes below the steps, with no spinner and with the cursor back', async () => {
    const { screen, stdout, stderr, seen, shows } = await screenOn();
    stderr.write = (text) => stdout.write(text);
    const [move, create] = shop.plan.steps;
    await screen.applying([move, create], async (tell) => {
      for (const step of [move, create]) tell({ type: 'started', step });
      await shows('0 of 2 done');
      tell({ type: 'done', step: move, seconds: 2 });
      screen.problems([warning('stopped at once')]);
      expect(seen()).toBe(`
  ✓ migrate  db    h1 → h3  done in 2.0s
  · create   web2  h2       started

\rwarning: stopped at once
`);
      expect(cursorIsHidden(stdout)).toBe(false);
      return resultOf([move]);
    });
  });

  test('long names leave room for the progress text', async () => {
    const { screen, seen, shows } = await screenOn();
    const { steps } = awkward.plan;
    await screen.applying(steps, async (tell) => {
      for (const step of steps) tell({ type: 'started', step });
      tell({ type: 'progress', step: steps[0], text: 'copying memory '.repeat(20) });
      await shows('copying memory');
      expect(widestLine(seen())).toBeLessThanOrEqual(80);
      return resultOf(steps);
    });
  });

  test.each([8, 24, 0])('thousands of steps stay within a terminal that reports %i rows', async (rows) => {
    const { screen, stdout, seen, shows } = await screenOn({ rows });
    const { steps } = large(5000).plan;
    await screen.applying(steps, async (tell) => {
      for (const step of steps) tell({ type: 'started', step });
      await shows(/and 2,5\d\d more running/);
      expect(seen().trim().split('\n').length).toBeLessThan(rows || 24);
      for (const step of steps) tell({ type: 'done', step, seconds: 1 });
      return resultOf(steps);
    });
    expect(seen().match(/✓/g)).toHaveLength(steps.length);
    expect(stdout.text).not.toContain(`${ESC}[2J`);
  });

  test.each([{}, { CI: 'true' }])('with %j, an interrupt is acknowledged and the run goes on', async (env) => {
    const { screen, shows, seen } = await screenOn({ env });
    const { steps } = shop.plan;
    const listeners = process.listenerCount('SIGINT');
    await screen.applying(steps, async (tell) => {
      tell({ type: 'started', step: steps[0] });
      process.emit('SIGINT');
      await shows('stopping after the running steps');
      return { ...resultOf(steps.slice(0, 1)), heldBack: steps.slice(1), interrupted: true };
    });
    expect(seen()).toContain('Stopped after 1.0s: 1 migrated; 2 held back.');
    expect(process.listenerCount('SIGINT')).toBe(listeners);
  });
});
