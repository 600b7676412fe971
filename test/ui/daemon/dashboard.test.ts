import { execa } from 'execa';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openDaemonScreen } from '../../../src/ui/daemon/index.js';
import { ESC, terminal, visible, widestLine } from '../fake-terminal.js';
import { scriptFile } from './script.js';
import { largeStatus, status } from './statuses.js';

const [ENTER, LEAVE] = [`${ESC}[?1049h`, `${ESC}[?25h${ESC}[?1049l`];
const NO_CI = { CI: '0', CONTINUOUS_INTEGRATION: '0' };

async function dashboard(options = {}) {
  // Ink reads these from the real environment, once, as it loads.
  for (const [name, value] of Object.entries(NO_CI)) vi.stubEnv(name, value);
  // Drawing then seems to take no time, so no frame is skipped.
  vi.useFakeTimers({ toFake: ['performance'] });
  const streams = terminal(options);
  const screen = await openDaemonScreen(streams, { json: false, live: true });
  onTestFinished(() => screen.close().then(() => void vi.useRealTimers()));
  return { ...streams, screen, seen: () => visible(streams.stdout) };
}

test('a status is on the screen when `show` returns, and the keyboard is left alone', async () => {
  const { screen, seen, stdin } = await dashboard();
  expect(seen()).toContain('Starting');
  screen.show(status({ activity: 'observing' }));
  screen.show(status({ activity: 'planning' }));
  expect(seen()).toMatch(/^shop · leader · planning/);
  expect(stdin.isRaw).toBe(false);
});

test('a repeated warning is shown once, and the last of the log stays after closing', async () => {
  const { screen, seen, stdout } = await dashboard();
  for (let times = 0; times < 30; times++) screen.log({ level: 'warn', event: 'host', message: 'h1 is slow' });
  screen.log({ level: 'info', event: 'round', message: 'all is well' });
  expect(seen().match(/warning +h1 is slow/g)).toHaveLength(1);
  await screen.close();
  screen.show(status());
  const left = stdout.text.split(LEAVE)[1].trimEnd().split('\n');
  expect(left).toEqual(Array(20).fill(expect.stringMatching(/warn {2}h1 is slow event=host$/)));
});

test("it is drawn anew in a smaller terminal, and never wipes the terminal's history", async () => {
  const { screen, stdout } = await dashboard({ columns: 120, rows: 40 });
  screen.show(largeStatus());
  Object.assign(stdout, { columns: 50, rows: 12 }).emit('resize');
  const text = visible({ text: stdout.text.split(`${ESC}[2J`).at(-1) });
  expect(text).toContain('node499');
  expect(text.split('\n')).toHaveLength(12);
  expect(widestLine(text)).toBeLessThanOrEqual(50);
  expect(stdout.text).not.toContain(`${ESC}[3J`);
});

test('a status that cannot be drawn does not throw', async () => {
  const { screen, seen } = await dashboard();
  screen.show(status({ hosts: [{}] }));
  expect(seen()).toContain('cannot draw its dashboard');
});

test.runIf(process.platform === 'linux').each([
  ['Ctrl-C that is heeded', "process.on('SIGINT', () => screen.close().then(() => process.exit(7)))", 7],
  ['Ctrl-C that ends the process', '', 130],
  ['an exit without closing', "process.on('SIGINT', () => process.exit(7))", 7],
])('a real terminal is restored after %s', async (_, listen, exitCode) => {
  const SCRIPT = scriptFile(`const screen = await openDaemonScreen(process, { json: false, live: true });
    ${listen};
    console.error('[plugin] hello');
    screen.show(status());
    setInterval(() => {}, 1000);`);
  const env = { ...NO_CI, NODE: process.execPath, SCRIPT, SHELL: '/bin/sh', TERM: 'xterm' };
  const child = execa('script', ['-qec', 'exec "$NODE" "$SCRIPT"', '/dev/null'], { env, reject: false });
  onTestFinished(() => void child.kill());
  let text = '';
  child.stdout.on('data', (chunk) => (text += chunk));
  await vi.waitFor(() => expect(text).toContain('Policies'), { timeout: 60_000 });
  child.stdin.write('\u0003');
  expect((await child).exitCode).toBe(exitCode);
  expect(text.startsWith(ENTER)).toBe(true);
  expect(text.split(LEAVE)[1]).toContain('[plugin] hello');
});

test('memory is flat although every frame differs', async () => {
  const script = scriptFile(`import { Writable } from 'node:stream';
    let frames = 0;
    const write = (chunk, _, done) => { frames += chunk.includes('step '); done(); };
    const stdout = Object.assign(new Writable({ write }), { isTTY: true, columns: 80, rows: 14 });
    performance.now = () => 0;
    const screen = await openDaemonScreen({ stdin: process.stdin, stdout, stderr: stdout, env: {} }, { json: false, live: true });
    const heapAfter = async (rounds) => {
      for (let round = 0; round < rounds; round++) {
        screen.show(status({ activity: 'step ' + frames }));
        await new Promise(setImmediate);
      }
      gc();
      return process.memoryUsage().heapUsed;
    };
    const before = await heapAfter(500);
    console.log(JSON.stringify({ growth: (await heapAfter(1000)) - before, frames }));
    await screen.close();`);
  const { stdout } = await execa(process.execPath, ['--expose-gc', script], { env: { ...NO_CI, NODE_ENV: undefined } });
  const { growth, frames } = JSON.parse(stdout);
  expect(frames).toBeGreaterThanOrEqual(1500);
  // Keeping each frame's text would take 2 MB.
  expect(growth).toBeLessThan(700_000);
});
