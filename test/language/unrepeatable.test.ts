import { describe, expect, it } from 'vitest';
import { inConfig, jsonOf, refusal, refusalsOf, resolve, valueOf } from './evaluate.js';

const surrounded = (body, overrides = {}) => {
  const surroundings = { now: new Date('2031-02-03T04:05:06Z'), seed: () => 42n, ask: () => undefined, ...overrides };
  return resolve(inConfig(body), { surroundings });
};
const draws = (body, overrides) => Object.values(jsonOf(surrounded(body, overrides)));

describe('random', () => {
  // What `nextFloat` of a `java.util.Random` gives.
  const FROM_42 = [0.7275637, 0.054665208, 0.6832234];

  it.each([
    ['42', FROM_42],
    ['-7', [0.26912177, 0.90149754, 0.6731812]],
    ['6000000000L', [0.903217, 0.04041946, 0.31978172]],
  ])('with the seed %s draws the Floats that Java draws', (seed, floats) => {
    expect(
      draws(`-- extends random { seed ${seed}; } -- extends random; -- extends random;`, { seed: () => 0n }),
    ).toEqual(floats);
  });

  it('heeds only the seed of the first call', () => {
    expect(draws([42, 42, 1].map((seed) => `-- extends random { seed ${seed}; }`).join(' '))).toEqual(FROM_42);
  });

  it('takes its seed from the surroundings when the first call has none', () => {
    expect(draws('-- extends random; -- extends random { seed 1; } -- extends random;')).toEqual(FROM_42);
  });

  it.each([
    ['', [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]],
    ['min -1; max 1;', [-1, 0, 1]],
    ['min 4; max 4;', [4]],
  ])('with `integer` and { %s } draws every one of %j', (bounds, all) => {
    expect(new Set(draws(`-- extends random { integer true; ${bounds} }`.repeat(200)))).toEqual(new Set(all));
  });

  it('gives a Float, or an Integer', () => {
    expect(valueOf('extends random { seed 1; integer false; }')).toMatch(/^0\.\d+F$/);
    expect(valueOf('extends random { seed 1; integer true; }')).toMatch(/^\d+$/);
  });

  it.each([
    ['seed "x";', '"x"', 'needs an Integer or a Long'],
    ['seed 1; integer true; min 5; max 4;', '4', 'below its `min`'],
  ])('refuses %s', (body, culprit, cause) => {
    expect(refusalsOf(inConfig(`x extends random { ${body} }`))).toEqual(refusal(culprit, cause));
  });
});

it('date gives the time as text', () => {
  expect(draws('x extends date;')).toEqual(['Mon Feb 03 04:05:06 UTC 2031']);
});

describe('userinput', () => {
  it.each([
    ['default "eu";', 'us', 'us'],
    ['default "eu";', '', 'eu'],
    ['default "eu";', undefined, 'eu'],
    ['', '80', '80'],
    ['', '', ''],
  ])('with { %s } and the answer %j gives %j', (body, answer, result) => {
    expect(draws(`x extends userinput { ${body} }`, { ask: () => answer })).toEqual([result]);
  });

  it('asks once for each call, with its prompt and default, or else its name', () => {
    const questions = [];
    const body = 'early a; a extends userinput { prompt "Zone?"; default "eu"; } b extends userinput;';
    expect(draws(body, { ask: (question) => String(questions.push(question)) })).toEqual(['1', '1', '2']);
    expect(questions).toEqual(['Zone? (eu)', expect.stringContaining('`sfConfig:b`')]);
  });

  it('fails with neither an answer nor a default', () => {
    expect(surrounded('x extends userinput;').problems.map(({ message }) => message)).toEqual([
      expect.stringContaining('no answer'),
    ]);
  });

  it('is also the class UserInput', () => {
    const call = 'x APPLY { sfFunctionClass "org.smartfrog.sfcore.languages.sf.functions.UserInput"; }';
    expect(draws(call, { ask: () => 'yes' })).toEqual(['yes']);
  });
});
