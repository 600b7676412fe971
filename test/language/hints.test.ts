import { expect, it } from 'vitest';
import { resolveDescription } from '../../src/language/index.js';
import { evaluate, inConfig, OPTIONS, problemsOf } from './evaluate.js';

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

it('takes the last of two components with one name', () => {
  expect(evaluate(inConfig('a extends { x 1; } a extends { y 2; }'))).toEqual({ a: { y: 2 } });
});
