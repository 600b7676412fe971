import { expect, it } from 'vitest';
import { resolveDescription } from '../../src/language/index.js';
import { evaluate, inConfig, OPTIONS, problemsOf, textAt } from './evaluate.js';

const hintsOf = (body) =>
  resolveDescription({ path: '/main.sf', text: inConfig(body) }, OPTIONS).problems.map(({ hint }) => hint);

it.each([
  ['a extends Fleet;', '/sf/fleet.sf'],
  ['Hosts 1; a extends Host;', '/sf/fleet.sf'],
  ['a extends Array;', '/org/smartfrog/functions.sf'],
])('names the include that %s lacks', (body, path) => {
  expect(hintsOf(body)).toEqual([`add \`#include "${path}"\` at the top of the file`]);
});

it('names no include for a later step of a path', () => {
  expect(hintsOf('a extends {} b a:VM;')).toEqual(['define it there, or correct the path']);
});

it.each(['cpu: 4;', 'cpu:4;', 'memory: "4GiB";', 'host: h1;', 'protect: true;', 'vms: [a];', 'cpu 1; cpu: n;'])(
  'explains the colon in %s',
  (body) => {
    expect(hintsOf(body)).toEqual([expect.stringContaining('with no `:`')]);
  },
);

it.each([
  ['settings:env:A "x";', 'create it with `settings:env extends { ... }`'],
  ['settings:a:b:c 1;', 'create it with `settings:a extends { ... }`'],
  ['setings:a 1;', 'did you mean `settings`?'],
])('says what the placement %s lacks', (placement, hint) => {
  expect(hintsOf(`settings extends {} ${placement}`)).toEqual([hint]);
});

it.each(['a:a0:x 2;', 'b extends a:a0;'])('says why %s cannot reach a member of an Array', (body) => {
  const problems = problemsOf(inConfig(`a extends Array { extent 1; generator extends {} } ${body}`));
  expect(problems.map(({ hint }) => hint)).toEqual([expect.stringContaining('not extended or placed into')]);
});

it.each([
  ['url http://example.test/x;\nport 2;', 'text needs double quotes'],
  ['a\nb 2;', 'end each attribute with `;`'],
  ['ip 10.0.0.1;', 'put text in double quotes'],
  ['a extend { b 1; }', 'did you mean `extends`?'],
  ['a (1 + 2;', 'add the `)`'],
  ['a (true and false);', 'write `&&`'],
  ['a (1 = 1);', '`==`'],
  ['a (2 -1);', 'a blank on each side'],
  ['a LAZY (b + 1);', '`(LAZY a + 1)`'],
  ['db extends { port 1; } a db.port;', 'did you mean `db:port`?'],
  ['a True;', 'did you mean `true`?'],
  ['a null;', 'did you mean `NULL`?'],
  ['a [TBD];', 'in place of `TBD`'],
  [`#include ${JSON.stringify(process.execPath)}`, 'does not make a path absolute'],
])('says what is wrong with %j', (body, hint) => {
  expect(problemsOf(inConfig(body))).toMatchObject([{ hint: expect.stringContaining(hint) }]);
});

it.each([
  ['memory 4GiB;', '`GiB` is read as an attribute, not as part of the number'],
  ['mask 0x1F;', '`x1F` is read as an attribute, not as part of the number'],
  ['[sftemp] a 1;', 'the tag `sftemp` has no effect'],
])('warns of %s', (body, message) => {
  expect(problemsOf(inConfig(body))).toMatchObject([{ severity: 'warning', message }]);
});

it.each([
  'a [{ x 1; }, { x 2; }];',
  "a 'x y';",
  'a “x”;',
  'a "one\ntwo";',
  'a "open;',
  '# a comment',
  '#include a.sf;',
])('gives one error for %j, and reads on', (slip) => {
  const problems = problemsOf(inConfig(`${slip}\nnext 1 +;\n`));
  expect(problems.map(({ span }) => textAt(span)).slice(1)).toEqual(['+']);
});

it('takes the last of two components with one name', () => {
  expect(evaluate(inConfig('a extends { x 1; } a extends { y 2; }'))).toEqual({ a: { y: 2 } });
});
