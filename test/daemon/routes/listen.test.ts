import { expect, test } from 'vitest';
import { parseListen } from '../../../src/daemon/routes/listen.js';

test.each([
  ['9100', '127.0.0.1', 9100],
  [':9100', '127.0.0.1', 9100],
  ['0', '127.0.0.1', 0],
  ['0.0.0.0:80', '0.0.0.0', 80],
  ['[::1]:9100', '::1', 9100],
  ['[::]:65535', '::', 65535],
  ['ops-1.example:1', 'ops-1.example', 1],
])('%s is an address', (text, host, port) => {
  expect(parseListen(text)).toEqual({ host, port });
});

test.each([
  ...['', 'localhost', 'localhost:', '::1:9100', '-1', '1.5', 'http://a:1', 'a b:1'].map((text) => [text, 'HOST:PORT']),
  ['65536', 'at most 65535'],
  ...['[]:1', '[nope]:1', '0:9100', '10.1:9100', '300.1.1.1:1'].map((text) => [text, 'nor an IP address']),
])('%j is refused', (text, why) => {
  expect(() => parseListen(text)).toThrow(why);
});
