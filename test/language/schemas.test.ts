import { describe, expect, it } from 'vitest';
import { evaluate, inConfig, messagesOf, problemsOf, refusal, refusalsOf, valueOf } from './evaluate.js';

const SAMPLES = {
  string: 'v "s";',
  boolean: 'v true;',
  integer: 'v 1;',
  long: 'v 1L;',
  float: 'v 1f;',
  double: 'v 1d;',
  vector: 'v [1];',
  component: 'v extends {}',
  null: 'v NULL;',
  binary: 'v #HEX#00#;',
  lazy: 'v LAZY far;',
  absent: '',
};
const EAGER = 'string boolean integer long float double vector component null binary';

/** The samples that an entry lets pass. */
const passing = (entry) =>
  Object.keys(SAMPLES)
    .filter((name) => problemsOf(inConfig(`s extends Schema { v extends ${entry} } ${SAMPLES[name]}`)).length === 0)
    .join(' ');

describe('a schema entry', () => {
  it.each([
    ['String', 'string'],
    ['Boolean', 'boolean'],
    ['Vector', 'vector'],
    ['CD', 'component'],
    ['Null', 'null'],
    ['Integer', 'integer'],
    ['Long', 'integer long'],
    ['Float', 'integer float'],
    ['Double', 'integer long float double'],
  ])('%s takes %s, and has an optional twin', (name, types) => {
    expect([passing(name), passing(`Optional${name}`)]).toEqual([`${types} lazy`, `${types} lazy absent`]);
  });

  it.each([
    ['"anyClass"', EAGER],
    ['"java.lang.Object"', EAGER],
    ['"java.lang.Long"', 'long'],
    ['"java.lang.Float"', 'float'],
    ['"java.lang.Double"', 'double'],
    ['"java.lang.Number"', 'integer long float double'],
    ['"any.where.ComponentDescription"', 'component'],
    ['"any.where.SFNull"', 'null'],
    ['"any.where.SFByteArray"', 'binary'],
    ['["java.lang.String", "java.util.Vector"]', 'string vector'],
    ['[| "java.lang.Boolean", "java.lang.Integer" |]', 'boolean integer'],
  ])('of class %s takes %s', (classes, types) => {
    expect(passing(`Compulsory { class ${classes}; }`)).toBe(`${types} lazy`);
  });

  it.each([
    ['Compulsory', `${EAGER} lazy`],
    ['Optional', `${EAGER} lazy absent`],
    ['Optional { optional false; }', `${EAGER} lazy`],
    ['OptionalIntegerVector', 'integer vector lazy absent'],
    ['Compulsory { class "com.example.Mine"; }', 'lazy'],
    ['Integer { binding "anyBinding"; }', 'integer lazy'],
    ['Integer { binding "eager"; }', 'integer'],
    ['Integer { binding "lazy"; }', 'lazy'],
    ['OptionalInteger { binding "lazy"; }', 'lazy absent'],
    ['Reference { binding "eager"; }', 'lazy'],
    ['Reference', 'lazy'],
    ['OptionalReference', 'lazy absent'],
    ['Compulsory { binding "eager"; class "any.where.SFReference"; }', 'lazy'],
    ['Compulsory { binding "eager"; }', `${EAGER} lazy`],
  ])('%s takes %s', (entry, types) => {
    expect(passing(entry)).toBe(types);
  });

  it.each(['Reference', 'OptionalReference'])('%s takes a DATA link', (entry) => {
    expect(evaluate(inConfig(`s extends Schema { v extends ${entry}; } v DATA far;`))).toEqual({
      v: { $lazy: 'DATA far' },
    });
  });

  it.each([
    ['binding "soon";', '"soon"', 'eager'],
    ['class 5;', '5', 'a class name'],
    ['optional "yes";', '"yes"', 'a boolean'],
  ])('refuses %s', (parameter, culprit, cause) => {
    expect(refusalsOf(inConfig(`v 1; s extends Schema { v extends Compulsory { ${parameter} } }`))).toEqual(
      refusal(culprit, cause),
    );
  });
});

describe('a schema', () => {
  const PORT = 's extends Schema { port extends Integer; }';

  it('judges resolved values, allows other attributes, and is left out of the result', () => {
    expect(evaluate(inConfig(`${PORT} port (base + 1); base 79;`))).toEqual({ port: 80, base: 79 });
  });

  it('does not search upward', () => {
    expect(messagesOf(inConfig(`port 80; c extends { ${PORT} }`))).toEqual([
      expect.stringContaining('`sfConfig:c` lacks `port`'),
    ]);
  });

  it('judges each copy after placement, and not the template', () => {
    const text = `T extends { ${PORT} } ${inConfig('good extends T; good:port 1; bad extends T { port 2; } bad:port "3";')}`;
    expect(refusalsOf(text)).toEqual(refusal('"3"', '`port` must be an Integer'));
  });

  it('stands beside others, and all their entries are checked', () => {
    const body = `${PORT} t extends Schema { name extends String; up extends Boolean; } port "a"; name 2; up 3;`;
    expect(refusalsOf(inConfig(body)).map(([culprit]) => culprit)).toEqual(['"a"', '2', '3']);
  });

  it('may describe attributes that are named like the parameters of an entry', () => {
    const body = 's extends Schema { class extends Integer; optional extends String; } class 1; optional "no";';
    expect(evaluate(inConfig(body))).toEqual({ class: 1, optional: 'no' });
  });

  it('may hold a description and a phase', () => {
    const body = 's extends Schema { sfSchemaDescription "about"; sfAssertionPhase "static"; n extends Integer; } n 1;';
    expect(evaluate(inConfig(body))).toEqual({ n: 1 });
  });

  it.each(['port 80;', 'port extends { optional true; }', 'port extends sum { a 1; }', 'sfOther 1;'])(
    'may not hold %s, even in a template that is never used',
    (entry) => {
      expect(refusalsOf(`T extends { s extends Schema { ${entry} } } ${inConfig('')}`)).toEqual(
        refusal(entry.split(' ')[0], 'is not a schema entry'),
      );
    },
  );

  it('on a function checks the arguments, and is not one of them', () => {
    const label = 'Label extends concat { s extends Schema { n extends Integer; } text "no. "; }';
    expect(valueOf('extends Label { n 5; }', label)).toBe('"no. 5"');
    expect(refusalsOf(`${label} ${inConfig('x extends Label { n "five"; }')}`)).toEqual(
      refusal('"five"', '`n` must be an Integer'),
    );
  });
});
