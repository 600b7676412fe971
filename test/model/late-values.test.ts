import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { buildFleet } from '../../src/model/build-fleet.js';
import { checkSettings } from '../../src/provider/check-settings.js';
import { fleetOf, problemsOf, summary } from './documents.js';
import { read } from './smartfrog/read.js';

const host = (vm) => ({ lazy: { host: vm } });
const output = (...path) => ({ lazy: { output: path } });
const concat = (...parts) => ({ lazy: { concat: parts } });

const TEMPLATES = `V extends VM { cpu 2; memory 1024; }
  Url extends System { at TBD; system ("http://" ++ at); }
  outside extends { at LAZY sfConfig:db:host; unused TBD; }`;
const OTHERS = `h1 extends Host { cpu 8; memory 8192; labels:rack "a"; } db extends V; pinned extends V { host h1; }
  web extends Array { extent 2; generator extends V; } n extends V { count 2; }
  [sfTemp] address LAZY db:outputs:address; [sfTemp] peer LAZY db; [sfTemp] key extends Secret { env "KEY"; }`;

function load(body) {
  const { document, problems } = read(`${body}\n${OTHERS}`, TEMPLATES);
  const built = document && buildFleet(document);
  return { fleet: built?.fleet, problems: [...problems, ...(built?.problems ?? [])].map(summary) };
}
const withSetting = (value) => `app extends V { settings:x ${value}${value.endsWith('}') ? '' : ';'} }`;

describe('a LAZY value in settings', () => {
  it.each([
    ['LAZY db:host', host('db')],
    ['LAZY pinned:host', host('pinned')],
    ['LAZY host', host('app')],
    ['LAZY web:web1:outputs:nics:first:ip', output('web1', 'nics', 'first', 'ip')],
    ['LAZY db:outputs', output('db')],
    ['address', output('db', 'address')],
    ['peer:outputs:address', output('db', 'address')],
    ['LAZY outside:at', host('db')],
    ['extends { deep [1, [LAZY db:host]]; }', { deep: [1, [host('db')]] }],
    ['(["a"] <> [address] <> [LAZY db:cpu])', ['a', output('db', 'address'), 2]],
    [
      '(("u:" ++ LAZY key) ++ address ++ (40 + 2))',
      concat('u:', { secret: { env: 'KEY' } }, output('db', 'address'), '42'),
    ],
    ['(address ++ key ++ "/")', concat(output('db', 'address'), { secret: { env: 'KEY' } }, '/')],
    ['("/" ++ key ++ address)', concat('/', { secret: { env: 'KEY' } }, output('db', 'address'))],
    ['extends formatString { format "$1:$2"; s1 address; s2 "80"; }', concat(output('db', 'address'), ':', '80')],
    ['extends Url { at LAZY db:host; }', concat('http://', host('db'))],
    ['IF (LAZY db:cpu > 1) THEN LAZY db:host ELSE "none" FI', host('db')],
    ['IF false THEN LAZY db:host ELSE "none" FI', 'none'],
    ['SWITCH IF false THEN "a" IF true THEN address ENDSWITCH', output('db', 'address')],
    ['LAZY db:cpu', 2],
    ['(LAZY db:cpu * 2)', 4],
    ['("cores=" ++ LAZY db:cpu)', 'cores=2'],
    ['LAZY pinned:host:labels:rack', 'a'],
  ])('may be %s', (written, expected) => {
    const { fleet, problems } = load(withSetting(written));
    expect(problems).toEqual([]);
    expect(structuredClone(fleet).vms.get('app').settings).toEqual({ x: expected });
  });

  it('is a dependency, and may give a size if it is known', () => {
    const { fleet } = load('app extends V { cpu (LAZY db:cpu + 1); dependsOn [pinned]; settings:x address; }');
    expect(fleet.vms.get('app')).toMatchObject({ size: { cpu: 3 }, dependsOn: ['db', 'pinned'] });
  });

  it.each([
    [withSetting('LAZY dbb:host'), /cannot find `dbb` .*did you mean `db`/],
    [withSetting('LAZY db:hots'), /cannot find `hots`/],
    [withSetting('db:outputs:address'), /cannot find `outputs` .*use a `LAZY` link/],
    [withSetting('(LAZY db:outputs:port + 1)'), /known only during apply/],
    [withSetting('IF (LAZY db:host == "h1") THEN 1 ELSE 2 FI'), /known only during apply/],
    [withSetting('LAZY OPTIONAL("x") db:outputs:address'), /cannot be `OPTIONAL`/],
    [withSetting('LAZY n:host'), /`n` stands for 2 VMs/],
    [withSetting('LAZY V:host'), /`V` is not part of the fleet/],
    [withSetting('LAZY db'), /a `VM` cannot stand here/],
    [withSetting('LAZY x'), /`x` depends on itself/],
    [withSetting('LAZY settings'), /`x` depends on itself/],
    [withSetting('LAZY app:outputs:address'), /forms a cycle: `app` → `app`/],
    ['a extends V { settings:x LAZY b:host; } b extends V { dependsOn [LAZY a]; }', /cycle: `b` → `a` → `b`/],
    ['a extends V { cpu LAZY db:outputs:cores; }', /only in a VM's `settings`/],
    ['h2 extends Host { settings:x LAZY db:host; }', /only in a VM's `settings`/],
    ['p extends Provider { type "local"; settings:root ("/" ++ LAZY db:host); }', /only in a VM's `settings`/],
  ])('is refused at its line in %s', (body, message) => {
    const { problems } = load(body);
    expect(problems).toEqual([expect.stringMatching(message)]);
    expect(problems[0]).toMatch(/^2 /);
  });

  it.each([
    ['parts', 40, (next) => `[LAZY ${next}, LAZY ${next}]`],
    ['parts', 40, (next) => `(LAZY ${next} ++ LAZY ${next})`],
    ['levels', 5000, (next) => `LAZY ${next}`],
  ])('has a limit of %s', (limit, length, twice) => {
    const chain = Array.from({ length }, (_, at) => `k${at} ${twice(`k${at + 1}`)};`).join(' ');
    const { problems } = load(`${withSetting('LAZY k0')} ${chain} k${length} "end";`);
    expect(problems).toEqual([expect.stringMatching(`past the limit of .* ${limit}`)]);
  });
});

describe('`lazy` in YAML', () => {
  const model = (value, hostSettings = '{}') => `hosts: { h: { cpu: 8, memory: 8GiB, settings: ${hostSettings} } }
vms:
  db: { cpu: 1, memory: 1GiB }
  app: { cpu: 1, memory: 1GiB, settings: { x: ${value} } }`;

  it.each([
    ['[{ lazy: { output: [db, nics, 0] } }]', ['db']],
    ['{ lazy: { lazy: { host: db } } }', ['db']],
    ['{ secret: { lazy: { host: db } } }', ['db']],
    ['{ lazy: true, other: 1 }', []],
  ])('%s depends on %j', (value, dependsOn) => {
    expect(fleetOf(model(value)).vms.get('app').dependsOn).toEqual(dependsOn);
  });

  it.each([
    ['{ lazy: { host: dbb } }', /^4 \[dbb\].*unknown VM `dbb` .*`db`/],
    ['{ lazy: { outputs: [db, a] } }', /^4 \[outputs\].*did you mean `output`/],
    ['{ lazy: { output: db } }', /^4 .*must list a VM/],
    ['{ lazy: { host: db, output: [db] } }', /^4 .*exactly one of/],
    ['{ lazy: { host: db }, port: 1 }', /^4 \[port\].*no other key/],
    ['{ lazy: "db:host" }', /^4 .*write `{ lazy: { host: VM } }`/],
    ['{ lazy: { concat: [a, [b]] } }', /^4 .*a part of `concat`/],
    ['{ lazy: { concat: [{ lazy: { output: [app, a] } }] } }', /^4 \[app\].*cycle/],
  ])('refuses %s', (value, message) => {
    expect(problemsOf(model(value))).toEqual([expect.stringMatching(message)]);
  });

  it('is refused for a host, and as a size', () => {
    const lazy = '{ lazy: { host: db } }';
    expect(problemsOf(model(1, `{ x: ${lazy} }`).replace('cpu: 1', `cpu: ${lazy}`))).toEqual([
      expect.stringMatching(/^1 .*only in a VM's `settings`/),
      expect.stringMatching(/^3 .*only in a VM's `settings`/),
    ]);
  });
});

it("a provider's schema takes an output for any type, and a host for text", async () => {
  const schema = {
    url: v.pipe(v.string(), v.url()),
    port: v.number(),
    either: v.union([v.boolean(), v.object({ port: v.number() })]),
    peers: v.array(v.number()),
  };
  const port = output('db', 'port');
  const sound = { url: concat('db://', host('db')), port, either: { port }, peers: [port] };
  expect(await checkSettings(sound, schema)).toEqual([]);
  const faults = await checkSettings({ ...sound, port: host('db'), peers: [port, 'two'] }, schema);
  expect(faults.map(({ path }) => path.join('.'))).toEqual(['port', 'peers.1']);
});
