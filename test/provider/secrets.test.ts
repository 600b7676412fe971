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

function secretsOf(...values) {
  const secrets = new Secrets('/', { ...values });
  secrets.require(values.map((_, name) => ({ x: { secret: { env: String(name) } } })));
  return secrets;
}

const SECRET = `pä$s "w/o<r>d" & it's\\1`;
const json = (text) => JSON.stringify(text).slice(1, -1);
const base64 = (text) => Buffer.from(text).toString('base64');

test.each(
  Object.entries({
    JSON: json(SECRET),
    'JSON twice': json(json(SECRET)),
    'JSON in ASCII': json(SECRET).replace('ä', '\\u00e4').replace('<', '\\u003C').replace('/', '\\/'),
    'a URL': encodeURIComponent(SECRET),
    'a URL path': encodeURI(SECRET),
    'a form': new URLSearchParams({ x: SECRET }).toString().slice(2),
    XML: SECRET.replace('&', '&amp;').replace('<', '&lt;').replaceAll('"', '&#34;').replace("'", '&#x27;'),
    'a shell': SECRET.replace("'", `'\\''`),
    base64: base64(SECRET),
    'base64 with a newline': base64(`${SECRET}\n`),
    hex: Buffer.from(SECRET).toString('hex'),
  }),
)('a secret is masked in %s, with or without its last newline', (_, encoded) => {
  for (const value of [SECRET, `${SECRET}\n`]) expect(secretsOf(value).mask(`bad: ${encoded}.`)).toBe('bad: (secret).');
});

test.each(['u:', 'me:', 'user:'])('a secret is masked within the base64 of a login as %s', (user) => {
  expect(secretsOf(SECRET).mask(base64(user + SECRET))).toMatch(/^.{2,7}\(secret\).{0,4}$/);
});

test('secrets that overlap leave nothing, and short lines of one garble nothing', () => {
  expect(secretsOf('abcdef', 'defghi', 'secret').mask('<abcdefghi>')).toBe('<(secret)>');
  expect(secretsOf('{\n  "key": 12345\n}', '').mask('{ near "key": 12345 }')).toBe('{ near (secret) }');
});

test('all missing secrets are named at once', () => {
  const settings = { a: { secret: { env: 'ONE' } }, b: [{ secret: { file: 'two.pem' } }] };
  expect(() => new Secrets(project().folder, {}).require([settings])).toThrow(/`ONE`[^]*two\.pem/);
});
