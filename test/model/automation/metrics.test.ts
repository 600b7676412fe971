import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatProblem, problemToJson } from '../../../src/diagnostics/index.js';
import { fleetText } from '../smartfrog/read.js';
import { load, loadSf, refusalOf } from './load.js';

const TEMPLATES = `Cat extends CommandMetric { command ["cat"]; }
  Up extends PrometheusMetric { url "http://p:9090"; query "up"; }
  Small extends VM { cpu 1; memory "1G"; }`;

const metricsOf = async (body) => Object.fromEntries((await loadSf(body, TEMPLATES)).automation.metrics);

test('every key is read, and the rest have defaults', async () => {
  const { automation, directory, warnings } = await load({
    'fleet.sf': fleetText(
      `up extends Up;
       bearer extends Up { token extends Secret { file "token"; } timeout "2s"; maxAge 30; }
       basic extends Up { username "sf"; password extends Secret { env "P"; } }
       queue extends Queue { env:NAME "mail"; env:KEY extends Secret { env "KEY"; } }`,
      `${TEMPLATES} #include "lib/queue.sf"`,
    ),
    'lib/queue.sf': 'Queue extends CommandMetric { command ["./length", 3]; }',
  });
  const up = { type: 'prometheus', url: 'http://p:9090', query: 'up', timeoutMs: 10_000, maxAgeMs: 300_000 };
  expect(warnings).toEqual([]);
  expect(Object.fromEntries(automation.metrics)).toEqual({
    up: { ...up, credentials: {} },
    bearer: { ...up, credentials: { token: { secret: { file: 'token' } } }, timeoutMs: 2000, maxAgeMs: 30_000 },
    basic: { ...up, credentials: { username: 'sf', password: { secret: { env: 'P' } } } },
    queue: {
      type: 'command',
      command: ['./length', '3'],
      env: { NAME: 'mail', KEY: { secret: { env: 'KEY' } } },
      directory: join(directory, 'lib'),
      timeoutMs: 10_000,
    },
  });
});

test('each is named by its path, once, and a template is none', async () => {
  const metrics = await metricsOf(`
    h extends Host { heat extends Cat; }
    all extends { deep extends { m extends Cat; } again deep:m; }
    web extends Array { extent 2; generator extends Small { load extends Up { query ("load" ++ sfIndex); } } }
    row extends Array { prefix "m"; extent 1; generator extends Cat, ArrayGenerator; }
    db extends Small { linked Up; }
    [sfTemp] Hidden extends Cat; Data extends DATA Cat;`);
  expect(Object.keys(metrics)).toEqual(['h:heat', 'all:deep:m', 'web:web0:load', 'web:web1:load', 'row:m0', 'Up']);
  expect(metrics['web:web1:load'].query).toBe('load1');
});

test('those within a policy are resolved, and nothing else of it', async () => {
  const policy = (body) =>
    `extends DynamicPolicyEvaluation { guard (LAZY load:value > 1); effects extends DATA { cpu 2; } ${body} }`;
  const metrics = await metricsOf(`h extends Host;
    web extends Array { extent 2; generator extends Small {
      grow ${policy('load extends Up { query ("load" ++ sfIndex); } [sfTemp] Hidden extends Cat;')}
    } }
    db extends Small {
      -- ${policy('load extends Cat; inputs extends { broken (1 / 0); m extends Cat; }')}
      -- ${policy('load extends Up; row extends Array { extent 2; generator extends Cat; }')}
    }`);
  expect(Object.keys(metrics).sort()).toEqual([
    'db:--:inputs:m',
    'db:--:load',
    'db:--:load#2',
    'db:--:row:row0',
    'db:--:row:row1',
    'web:web0:grow:load',
    'web:web1:grow:load',
  ]);
  expect(metrics['web:web1:grow:load'].query).toBe('load1');
});

test.each([
  ['m extends PrometheusMetric;', /metric `m`: `url` and `query` are missing/],
  ['m extends CommandMetric;', /`command` is missing/],
  ['m extends Cat { command "cat load"; }', /must be a list of a program/],
  ['m extends Cat { timeout 0; }', /above 0/],
  ['m extends Cat { value 3; }', /\[value\].*the daemon sets the `value` of a `CommandMetric`/],
  ['m extends Up { query " "; }', /`query` is empty/],
  ['m extends Up { url "p:9090"; }', /`http:\/\/` or `https:\/\/`/],
  ['m extends Up { url "file:///etc/hosts"; }', /`http:\/\/` or `https:\/\/`/],
  ['m extends Up { token "t"; username "u"; }', /cannot be given with/],
  ['m extends Up { password "p"; }', /`username` is missing/],
  ['m extends Up { username "u:p"; password ""; }', /cannot hold `:`/],
  ['m extends Up { token extends { env "T"; } }', /`token` must be a secret, or text/],
  ['m extends Up { token extends Secret; }', /exactly one of `env` and `file`/],
  ['m extends Up { maxAge "old"; }', /`maxAge` must be a duration/],
  ['m extends Up { query LAZY v:host; } v extends Small;', /known only during apply/],
  ['m extends Up; v extends Small { cpu m:value; }', /only the daemon knows `value`/],
  ['v extends Small { cpu LAZY h:observed:cpu; }', /only the daemon knows `observed`/],
  ['v extends Small { settings:m extends Cat; }', /a `CommandMetric` cannot stand here/],
  ['v extends Small { observed extends { cpu 1; } }', /the daemon sets the `observed` of a `VM`/],
  ['h:observed 1;', /the daemon sets the `observed` of a `Host`/],
  [
    'h:p extends DynamicPolicyEvaluation { guard true; effects extends DATA { cpu 2; } m extends Up { query gone; } }',
    /\[gone\]/,
  ],
  [
    'h:p extends DynamicPolicyEvaluation { guard true; effects extends DATA { cpu 2; } r extends Array { extent LAZY n; generator extends Cat; } }',
    /cannot depend on a lazy value/,
  ],
])('%s is refused', async (body, problem) => {
  expect(await refusalOf(`h extends Host; ${body}`, TEMPLATES)).toEqual([expect.stringMatching(problem)]);
});

test('a misspelt key gets a warning', async () => {
  const { warnings } = await loadSf('m extends Up { maxage 5; }', TEMPLATES);
  expect(warnings).toMatchObject([{ hint: expect.stringContaining('did you mean `maxAge`') }]);
});

test.each([
  '"https://sf:hunter2@p"',
  '"http://hunter2@p/"',
  '"sf:hunter2@p:9090"',
  '"http://sf:hunter2/x#@p"',
  '"http://sf:12#hunter2@p"',
  '("http://sf:" ++ "hunter2" ++ "@p")',
])('the credentials in %s are refused, and not shown', async (url) => {
  const { problems } = await loadSf(`m extends Up { url ${url}; }`, TEMPLATES).catch((failure) => failure);
  expect(problems.map(problemToJson)).toMatchObject([{ line: 2, message: expect.stringContaining('must not hold') }]);
  expect(formatProblem(problems[0])).not.toContain('hunter2');
});

test.each(['https://p/tenants/a@b', 'http://p:9090/tenants/a@b', 'http://[::1]:9090'])('%s is a URL', async (url) => {
  expect((await metricsOf(`m extends Up { url "${url}"; }`)).m.url).toBe(url);
});
