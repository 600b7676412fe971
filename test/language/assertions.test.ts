import { describe, expect, it } from 'vitest';
import { evaluate, inConfig, messagesOf, refusal, refusalsOf } from './evaluate.js';

const call = (name, body) =>
  `ASSERT { sfFunctionClass "org.smartfrog.sfcore.languages.sf.functions.${name}"; ${body} }`;

describe.each([
  ['Assertions', (body) => `extends Assertions { ${body} }`],
  ['ASSERT', (body) => call('And', body)],
])('%s', (_, check) => {
  const inPhase = (phase, condition) =>
    inConfig(`n 1; check ${check(`${phase && `sfAssertionPhase "${phase}";`} a true; b ${condition};`)}`);
  const PHASES = ['', 'dynamic', 'static', 'staticLazy'];

  it.each(PHASES)('in the phase %j is left out of the result once it holds', (phase) => {
    expect(evaluate(inPhase(phase, '(n > 0)'))).toEqual({ n: 1 });
  });

  it.each(PHASES)('in the phase %j fails when it is false', (phase) => {
    expect(messagesOf(inPhase(phase, '(n > 1)'))).toEqual([expect.stringContaining('does not hold')]);
  });

  it.each([
    ['', { n: 1, check: { $lazy: expect.any(String) } }],
    ['dynamic', { n: 1, check: { $lazy: expect.any(String) } }],
    ['staticLazy', { n: 1 }],
  ])('in the phase %j does not judge a lazy entry', (phase, result) => {
    expect(evaluate(inPhase(phase, '(LAZY n > 1)'))).toEqual(result);
  });

  it.each([
    ['static', 'LAZY n', 'LAZY n', 'known only at run time'],
    ['later', 'true', '"later"', 'staticLazy'],
    ['', '"yes"', '"yes"', 'a boolean'],
  ])('in the phase %j refuses %s', (phase, condition, culprit, cause) => {
    expect(refusalsOf(inPhase(phase, condition))).toEqual(refusal(culprit, cause));
  });

  it('judges each copy of a template', () => {
    const template = `T extends { n 0; check ${check('a (n > 0);')} }`;
    expect(evaluate(`${template} sfConfig extends T { n 1; }`)).toEqual({ n: 1 });
    expect(messagesOf(`${template} sfConfig extends T;`)).toEqual([expect.stringContaining('does not hold')]);
  });
});

it('Assertions report every false entry whose name does not start with `sf`', () => {
  expect(messagesOf(inConfig('c extends Assertions { a false; sfNote "x"; sfOff false; b true; -- false; }'))).toEqual([
    'the assertion `a` does not hold',
    'an assertion does not hold',
  ]);
});

it('ASSERT refuses a call that gives no boolean', () => {
  expect(messagesOf(inConfig(`c ${call('Sum', 'a 1; b 2;')}`))).toEqual([expect.stringContaining('no boolean')]);
});
