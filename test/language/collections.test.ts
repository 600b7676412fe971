import { describe, expect, it } from 'vitest';
import { evaluate, inConfig, messagesOf } from './evaluate.js';

describe('Array', () => {
  it('numbers its copies, which know their index and name', () => {
    const body = 'n extends Array { extent 2; generator extends ArrayGenerator { port (80 + sfIndex); id sfTag; } }';
    expect(evaluate(inConfig(body)).n).toEqual({
      extent: 2,
      n0: { port: 80, id: 'n0', sfIndex: 0, sfTag: 'n0' },
      n1: { port: 81, id: 'n1', sfIndex: 1, sfTag: 'n1' },
    });
  });

  it('takes names, and a generator behind a link', () => {
    const body =
      'G extends ArrayGenerator { zone sfIndex; } a extends Array { prefix "in-"; extent ["eu"]; generator G; } z a:in-eu:zone;';
    const result = evaluate(inConfig(body));
    expect([Object.keys(result), result.z]).toEqual([['a', 'z'], 'eu']);
  });

  it('nests, and its copies may link to one another', () => {
    const inner = 'inner extends Array { extent 2; generator extends { at (row ++ sfIndex); first r:r0:row; } }';
    const { r } = evaluate(inConfig(`r extends Array { extent 2; generator extends { row sfIndex; ${inner} } }`));
    expect(r.r1.inner.inner0).toMatchObject({ at: '10', first: 0 });
  });

  it.each([
    ['extent -1; generator extends {}', 'cannot make -1 copies'],
    ['extent 2000000000; generator extends {}', 'limit of 100,000 copies'],
    ['extent ["a", "a"]; generator extends {}', 'two attributes named `xa`'],
    ['extent 1; generator 5;', 'needs a component'],
    ['extent 1;', 'needs the attribute `generator`'],
  ])('refuses %s', (body, cause) => {
    expect(messagesOf(inConfig(`x extends Array { ${body} }`))).toEqual([expect.stringContaining(cause)]);
  });
});

describe('Set', () => {
  it('makes numbered copies of any value', () => {
    expect(evaluate(inConfig('s extends Set { setMin 1; setMax 4; setInc 3; setElem "v"; }')).s).toEqual({
      elem1: 'v',
      elem4: 'v',
    });
  });

  it('puts its copies after its other attributes, and counts from 0', () => {
    const body = 's extends Set { setElem extends { m n; } setPrefix "vm"; setSize 2; n 5; }';
    expect(JSON.stringify(evaluate(inConfig(body)).s)).toBe('{"n":5,"vm0":{"m":5},"vm1":{"m":5}}');
  });

  it.each(['', 'setSize 1; setMax 0;'])('needs one of setSize and setMax, not { %s }', (bounds) => {
    expect(messagesOf(inConfig(`s extends Set { setElem 1; ${bounds} }`))).toEqual([
      expect.stringMatching(/setSize.*setMax/),
    ]);
  });
});
