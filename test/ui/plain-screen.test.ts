import { describe, expect, test, vi } from 'vitest';
import { error, warning } from '../../src/diagnostics/index.js';
import { openScreen, plainScreen } from '../../src/ui/index.js';
import { ESC, pipe, terminal, visible } from './fake-terminal.js';
import { score, shop } from './fleets.js';

vi.mock('ink', () => Promise.reject(new Error('plain output must not load Ink')));
vi.mock('react', () => Promise.reject(new Error('plain output must not load React')));

test('a pipe gets no escape code and no question, whatever the environment says', async () => {
  const streams = pipe({ FORCE_COLOR: '1', TERM: 'xterm' });
  const screen = await openScreen(streams);
  screen.plan(shop);
  screen.say(`a${ESC}[2J`);
  screen.problems([error('bad')]);
  expect(screen.canAsk).toBe(false);
  expect(await screen.confirm('Apply?')).toBe(false);
  expect(streams.stdout.text + streams.stderr.text).not.toMatch(new RegExp(`${ESC}|Apply`));
});

test.each([
  [{ CI: 'true' }, true],
  [{ CI: 'true', NO_COLOR: '' }, true],
  [{ CI: 'true', NO_COLOR: '1' }, false],
  [{ TERM: 'dumb' }, false],
])('a terminal with %j gets plain lines; colour: %s', async (env, coloured) => {
  const streams = terminal({ env });
  (await openScreen(streams)).plan(shop);
  expect(streams.stdout.text).toContain('No plan migrates fewer.');
  expect(streams.stdout.text.includes(ESC)).toBe(coloured);
});

test('slow work is mentioned on stderr, and only to a terminal', async () => {
  const [watched, piped] = [terminal(), pipe()];
  const solve = (streams, until) =>
    plainScreen(streams).working('Planning', (report) => {
      report({ activity: 'repairing', best: undefined, bound: score() });
      return until();
    });
  const mentioned = () => vi.waitFor(() => expect(watched.stderr.text).toContain('no plan yet'), 60_000);
  await solve(piped, () => solve(watched, mentioned));
  expect(watched.stdout.text + piped.stdout.text + piped.stderr.text).toBe('');
});

test('an apply is one line for each start and end, then the summary', async () => {
  const streams = pipe();
  const [move, create, remove] = shop.plan.steps;
  const failure = { step: remove, error: 'disk is busy\n' };
  const result = { done: [move], failed: [failure], heldBack: [create], interrupted: false, seconds: 65 };
  const returned = await plainScreen(streams).applying(shop.plan.steps, async (tell) => {
    tell({ type: 'started', step: move });
    tell({ type: 'progress', step: move, text: 'copying' });
    for (const text of ['copying: 1%', 'copying: 2%']) tell({ type: 'progress', step: move, text });
    tell({ type: 'done', step: move, seconds: 1.23 });
    tell({ type: 'failed', ...failure, seconds: 12 });
    return result;
  });
  expect(returned).toBe(result);
  expect(streams.stdout.text).toBe(`
  · migrate  db    h1 → h3  started
  · migrate  db    h1 → h3  copying: 1%
  ✓ migrate  db    h1 → h3  done in 1.2s
  ✗ delete   old   h2       failed after 12s: disk is busy

Failed
  ✗ delete  old  h2  disk is busy

Held back (an earlier step failed)
  + create  web2  h2

Incomplete after 1m 05s: 1 migrated; 1 step failed; 1 held back.
Mend the cause and run the command again to finish the rest.
`);
});

describe('failures', () => {
  async function shown(errors) {
    const streams = terminal();
    const failed = errors.map((text, n) => ({ step: { ...shop.plan.steps[1], vm: `vm${n}` }, error: text }));
    await plainScreen(streams).applying(
      failed.map(({ step }) => step),
      async (tell) => {
        for (const failure of failed) tell({ type: 'failed', ...failure, seconds: 1 });
        return { done: [], failed, heldBack: [], interrupted: false, seconds: 1 };
      },
    );
    return visible(streams.stdout);
  }

  test('have their first line in the row, and the whole text in the summary', async () => {
    expect(await shown(['it exited\r\nlog ends:\n  Error: gone\n  \tat main\n'])).toBe(`
  ✗ create  vm0  h2  failed after 1.0s: it exited

Failed
  ✗ create  vm0  h2  it exited
    log ends:
      Error: gone
        at main

Incomplete after 1.0s: no step finished; 1 step failed.
Mend the cause and run the command again to finish the rest.
`);
  });

  test('each keep their cause, however many there are', async () => {
    const text = await shown(Array.from({ length: 30 }, (_, n) => `it exited\ncause ${n}`));
    expect(text.match(/^ {4}cause \d+$/gm)).toHaveLength(30);
  });

  test('that are alike share one text', async () => {
    const text = await shown(Array(30).fill('it exited\ndisk full'));
    expect(text.match(/disk full/g)).toHaveLength(1);
    expect(text).toMatch(/the same for vm1, .* and 21 more/);
  });
});

describe('problems', () => {
  const reported = (problems, streams = pipe()) => {
    plainScreen(streams).problems(problems);
    return streams.stderr.text;
  };

  test('are counted only when there are several', () => {
    expect(reported([])).toBe('');
    expect(reported([error('a')])).toBe('error: a\n');
    expect(reported([warning('a'), error('b')])).toBe('warning: a\n\nerror: b\n\n1 error and 1 warning.\n');
  });

  test('cover the `^C` that a terminal has echoed', () => {
    expect(reported([warning('a')], terminal({ env: { NO_COLOR: '1' } }))).toBe('\rwarning: a\n');
  });

  test('are capped, and warnings never push out an error', () => {
    const text = reported([...Array(70).fill(warning('odd')), error('fatal')]);
    expect(text.match(/^(error|warning):/gm)).toHaveLength(50);
    expect(text).toContain('error: fatal');
    expect(text).toContain('and 21 more\n\n1 error and 70 warnings.');
  });

  test('are coloured when stderr is a terminal, even if stdout is not', () => {
    expect(reported([error('a')], { ...terminal(), stdout: pipe().stdout })).toContain(`${ESC}[31merror:`);
  });
});
