import { describe, expect, test } from 'vitest';
import { ESC } from './fake-terminal.js';
import { screenOn } from './open-screen.js';

describe.each([
  ['Ink', {}],
  ['a pipeline', { CI: 'true' }],
  ['a dumb terminal', { TERM: 'dumb' }],
])('the question on %s', (_, env) => {
  async function answered(respond, typedAhead = '') {
    const { screen, stdin, shows, seen } = await screenOn({ env });
    stdin.write(typedAhead);
    const answer = screen.confirm('Apply?');
    await shows('Apply? [y/N]');
    respond(stdin);
    const yes = await answer;
    expect(seen().match(/Apply\?/g)).toHaveLength(1);
    expect(stdin.isRaw && !stdin.destroyed).toBe(false);
    expect(stdin.listenerCount('data')).toBe(0);
    return yes;
  }

  test.each(['y\r', 'YES\n', ' yes \r', 'n\u007Fy\r', `${ESC}[Ay\r`])('%j is yes', async (keys) => {
    expect(await answered((stdin) => stdin.write(keys))).toBe(true);
  });

  test.each(['\r', 'n\ry\r', 'yep\r', 'yé\r', `y${ESC}`, 'y\u0003', 'y\u0004'])('%j is no', async (keys) => {
    expect(await answered((stdin) => stdin.write(keys))).toBe(false);
  });

  test('the end of input is no', async () => {
    expect(await answered((stdin) => stdin.end('y'))).toBe(false);
  });

  test('keys typed before it appeared do not answer it', async () => {
    expect(await answered((stdin) => stdin.write('\r'), 'y\ry')).toBe(false);
  });
});
