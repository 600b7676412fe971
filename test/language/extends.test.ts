import { describe, expect, it } from 'vitest';
import { evaluate, messagesOf, problemsOf, refusal, refusalsOf } from './evaluate.js';

describe('extends', () => {
  it('merges bases from left to right, keeping first positions', () => {
    const result = evaluate(
      'Small extends { cpu 1; disk 5; } Fast extends { ssd true; cpu 4; } sfConfig extends Small, Fast { disk 9; }',
    );
    expect(JSON.stringify(result)).toBe('{"cpu":4,"disk":9,"ssd":true}');
  });

  it('gives inherited links their meaning in the copy', () => {
    expect(evaluate('Box extends { side 1; area (side * side); } sfConfig extends Box { side 3; }').area).toBe(9);
  });

  it('replaces a nested component whole', () => {
    expect(evaluate('T extends { env extends { a 1; } } sfConfig extends T { env extends { b 2; } }')).toEqual({
      env: { b: 2 },
    });
  });

  it('finds a base that is written later, inherited, or behind a link', () => {
    expect(
      evaluate(
        'sfConfig extends Short; Short Kit:Part; Kit extends Parts; Parts extends { Part extends { ok true; } }',
      ),
    ).toEqual({ ok: true });
  });

  it('suggests a prototype, and says nothing of what it would have given', () => {
    const problems = problemsOf(
      'Server extends { port 1; } sfConfig extends { a extends Sever { url port; } b a:port; }',
    );
    expect(problems.map(({ hint }) => hint)).toEqual(['did you mean `Server`?']);
  });

  it('prints a cycle once', () => {
    const problems = problemsOf('A extends B; B extends C; C extends A; sfConfig extends A;');
    expect(problems.map(({ notes }) => notes[0].message)).toEqual(['the cycle is A → B → C → A']);
  });

  it('refuses a component that contains a copy of itself', () => {
    expect(messagesOf('sfConfig extends { tree extends { branch extends tree; } }')).toEqual([
      expect.stringContaining('contain itself'),
    ]);
  });

  it.each([
    [
      'expands what is inside a base where it was written',
      'Part extends { n 1; } T extends { p extends Part; } sfConfig extends T { [sfTemp] Part extends { n 2; } }',
      { p: { n: 1 } },
    ],
    ['looks for a base in the body', 'B extends { n 1; } sfConfig extends B { [sfTemp] B extends { n 2; } }', { n: 2 }],
    [
      'looks for a base in the bases to its right',
      'Kit extends { [sfTemp] B extends { n 2; } } B extends { n 1; } sfConfig extends B, Kit;',
      { n: 2 },
    ],
    [
      'does not look for a base in the bases to its left',
      'Kit extends { [sfTemp] B extends { n 2; } } B extends { n 1; } sfConfig extends Kit, B;',
      { n: 1 },
    ],
    [
      'lets the body extend an inherited attribute',
      'Kit extends { [sfTemp] Part extends { n 1; } } sfConfig extends Kit { p extends Part; }',
      { p: { n: 1 } },
    ],
    [
      'reaches an outer namesake through ROOT or PARENT',
      'T extends { n 1; } sfConfig extends { T extends ROOT:T { m 2; } c extends { T extends PARENT:PARENT:ATTRIB T; } }',
      { T: { n: 1, m: 2 }, c: { T: { n: 1, m: 2 } } },
    ],
    [
      'loses no base beside one that a later component inherits',
      'sfConfig extends A, Kit:B, C; A extends { a 1; } C extends { c 3; } Kit extends Old; Old extends { B extends { b 2; } }',
      { a: 1, b: 2, c: 3 },
    ],
  ])('%s', (_, text, result) => {
    expect(evaluate(text)).toEqual(result);
  });

  it.each([
    ['n 5; sfConfig extends n;', 'n', 'not a component'],
    ['T extends {} sfConfig extends { T extends T; }', 'T', 'itself'],
  ])('refuses %s', (text, culprit, cause) => {
    expect(refusalsOf(text)).toEqual(refusal(culprit, cause));
  });
});
