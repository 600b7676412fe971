import { describe, expect, it } from 'vitest';
import { evaluate, inConfig, messagesOf, placeOf, problemsOf } from './evaluate.js';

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
});

describe('placement', () => {
  it('changes one copy only, and resolves links at the target', () => {
    const text =
      'T extends { net extends { mtu 1500; } } sfConfig extends { a extends T { net:jumbo (mtu * 6); } b extends T; }';
    expect(evaluate(text)).toEqual({ a: { net: { mtu: 1500, jumbo: 9000 } }, b: { net: { mtu: 1500 } } });
  });

  it('waits for a target that is itself placed', () => {
    expect(evaluate(inConfig('a:b:c 1; a:b extends { d extends {} d:e 2; } a extends {}'))).toEqual({
      a: { b: { c: 1, d: { e: 2 } } },
    });
  });

  it('reports a missing target, but not the TBD that it was to fill', () => {
    const problems = problemsOf(inConfig('disk extends { size TBD; } dsik:size 5;'));
    expect(problems.map(({ hint }) => hint)).toEqual(['did you mean `disk`?']);
  });
});

describe('tags', () => {
  it('sfFinal forbids overriding, and shows both places', () => {
    const [problem] = problemsOf('T extends { [sfFinal] id 1; }\nsfConfig extends T { id 2; }');
    expect([problem.span, problem.notes[0].span].map(placeOf)).toEqual(['main.sf:2:22', 'main.sf:1:23']);
  });

  it('sfOverride demands something to override', () => {
    expect(problemsOf('T extends { port 1; } sfConfig extends T { [sfOverride] prot 2; }')[0].hint).toBe(
      'did you mean `port`?',
    );
  });

  it('sfTemp hides from the result, and sfLocal from outside', () => {
    const body = '[sfTemp] t 2; c extends { [sfLocal] l t; } seen OPTIONAL("no") c:l;';
    expect(evaluate(inConfig(body))).toEqual({ c: { l: 2 }, seen: 'no' });
  });

  it('sfIgnoreLink leaves links alone at any depth', () => {
    expect(evaluate(inConfig('[sfIgnoreLink] c extends { n 1; d extends { l nowhere; } }'))).toEqual({
      c: { n: 1, d: { l: { $lazy: 'DATA nowhere' } } },
    });
  });
});
