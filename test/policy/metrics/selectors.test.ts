import { expect, test } from 'vitest';
import { selectorsIn } from '../../../src/policy/metrics/selectors.js';

test.each([
  ['1e3 + Inf * vector(0x1F) - time()', []],
  ['job:load:max + job:load:max', ['job:load:max']],
  ["a { b = \"}) c\", d=~'\\'[5m]' } # e\n or {f=`#\\`}", ["a{b=\"}) c\",d=~'\\'[5m]'}", '{f=`#\\`}']],
  ['SUM BY (a, b) (rate(c[1h30m])) / sum(d) without (e)', ['c 5400', 'd']],
  ['a > bool on (b) group_left (c) d unless ignoring (e) f * on () group_right g', ['a', 'd', 'f', 'g']],
  ['label_replace(a, "b", "$1", "c", "(.*)")', ['a']],
  ['max_over_time((rate(a[5m]) + b)[1h:1m]) + c[90]', ['a 3900', 'b 3600', 'c 90']],
  ['a - b offset 1w + rate(c[5m] offset -1m) + d @ end() + e', ['a', 'e']],
  ['a + max_over_time(sum(b + c)[1h:] offset 1d)', ['a']],
  ['a{b="', ['a{b="']],
])('%s reads %j', (query, selectors) => {
  expect(selectorsIn(query).map(({ text, rangeMs }) => (rangeMs ? `${text} ${rangeMs / 1000}` : text))).toEqual(
    selectors,
  );
});
