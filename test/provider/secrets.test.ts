import { expect, test } from 'vitest';
import { Secrets } from '../../src/provider/index.js';
import { project } from '../support/project.js';

test('secrets are read from the environment and from files, at any depth, and masked line by line', () => {
  const { folder } = project({ 'key.pem': 'first line\nsecond line\n' });
  const secrets = new Secrets(folder, { TOKEN: 'open-sesame', PATH: '/bin' });
  const settings = {
    args: ['-t', { secret: { env: 'TOKEN' } }],
    tls: { key: { secret: { file: 'key.pem' } } },
    port: 1,
  };
  expect(secrets.reveal(settings)).toEqual({
    args: ['-t', 'open-sesame'],
    tls: { key: 'first line\nsecond line' },
    port: 1,
  });
  expect(secrets.environmentWithout([settings])).toEqual({ PATH: '/bin' });
  expect(secrets.mask('bad open-sesame near "second line"')).toBe('bad (secret) near "(secret)"');
});
