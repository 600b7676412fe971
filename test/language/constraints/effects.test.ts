import { describe, expect, it } from 'vitest';
import { errorsOf, goal, solve } from './models.js';

const effect = (body) => `set extends ApplyEffects { ${body} }`;

describe('effects', () => {
  it.each([
    [effect('key "v"; update 2;'), { v: 2 }],
    [effect('key "v"; update (v + 1);'), { v: 2 }],
    [effect('key "v"; update LAZY box:w;'), { v: 5 }],
    [effect('key "w"; update [1]; path box;'), { box: { w: [1] } }],
    [effect('key "x"; update 6; path LAZY box;'), { box: { w: 5, x: 6 } }],
    [effect('key "w"; update NULL; path box;'), { box: {} }],
    [
      effect('a extends Effect { key "v"; update 3; } b extends DATA { key "w"; update LAZY v; path LAZY box; }'),
      { v: 3, box: { w: 3 } },
    ],
    ['set extends PolicyEvaluation { effects extends { v box:w; } }', { v: 5 }],
    ['set extends PolicyEvaluation { step 4; [sfEffects] -- extends DATA { v (v + step); } }', { v: 5 }],
    [
      'set extends PolicyEvaluation { effects extends DATA { e extends DATA { path LAZY box; key "w"; update 0; } } }',
      { box: { w: 0 } },
    ],
    [
      `set extends PolicyEvaluation { guard (LAZY v == 1); eval extends LazyConstraint { now LAZY v; next VAR; ${goal('next is now * 8')} } effects extends ApplyEffects { key "v"; update LAZY eval:next; } }`,
      { v: 8 },
    ],
    [
      'set extends PolicyEvaluation { [sfGuard] -- true; [sfGuard] -- false; effects extends { v 9; } }',
      { set: false },
    ],
    ['set extends PolicyEvaluation { guard (v == 0); effects extends { v 9; } }', { set: false }],
  ])('%s', (body, changes) => {
    expect(solve(`v 1; box extends { w 5; } ${body}`)).toEqual({ v: 1, box: { w: 5 }, set: true, ...changes });
  });

  it('are seen by later links only', () => {
    expect(solve(`v 1; before v; ${effect('key "v"; update 2;')} after v;`)).toMatchObject({ before: 1, after: 2 });
  });

  it('change the chosen members of an array', () => {
    const { row } = solve(
      `row extends Array { extent 3; generator extends { up true; } } ${effect('array LAZY row; pred (LAZY sfIndex > 0); key "up"; update false;')}`,
    );
    expect([row.row0.up, row.row1.up, row.row2.up]).toEqual([true, false, false]);
  });

  it.each([
    [effect('key "vv"; update 2;'), 'cannot find `vv`'],
    [effect('key "v";'), 'needs the attribute `update`'],
    [effect('key "fixed"; update 2;'), 'which is final'],
    [effect('key "v"; update 2; path v;'), 'a link to a component'],
    [effect('key "w"; update box; path box;'), 'would contain itself'],
    [`bad missing; ${effect('key "bad"; update 1;')}`, 'cannot find `missing`'],
    ['set extends PolicyEvaluation;', 'needs the attribute `effects`'],
  ])('refuse %s', (body, cause) => {
    expect(errorsOf(`v 1; [sfFinal] fixed 1; box extends { w 5; } ${body}`)).toMatchObject([
      { message: expect.stringContaining(cause) },
    ]);
  });
});

describe('the manual, section 6', () => {
  it('leaves a dynamic policy, with all its parts, for run time', () => {
    const result = solve(`db extends { up true; share 1; }
      relieve extends DynamicPolicyEvaluation {
        guard (LAZY db:up && LAZY db:busy);
        eval extends LazyConstraint { now LAZY db:share; next VAR "[1..9]"; ${goal('resize(now, next)')} }
        effects extends DATA { grow extends DATA { path LAZY db; key "share"; update LAZY eval:next; } }
      }`);
    expect(result.db.share).toBe(1);
    for (const part of ['LAZY db:busy', 'VAR "[1..9]"', 'resize(now, next)', 'LAZY eval:next'])
      expect(result.relieve.$lazy).toContain(part);
  });
});
