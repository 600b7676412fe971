import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { auto, constraint, errorsOf, solve, solveAll } from './models.js';

const flags = (count, point = '') => `flags extends Array { prefix "f"; extent ${count};
  generator extends ArrayGenerator, Constraint { on extends AutoVar { range "[0..1]"; ${point && `auto LAZY ${point};`} } } }`;
const bitsOf = ({ flags: all }) =>
  Object.values(all)
    .flatMap(({ on }) => on ?? [])
    .join('');
const over = (kind, body, more = '') =>
  `extends ${kind} { tag "x"; array LAZY flags; prefix "f"; ${more} pred ${body} }`;
const isOn = '(LAZY x:on == 1);';

describe('the manual, section 5.8', () => {
  it('takes the first solution in which more than one member holds', () => {
    const rule = `enough extends MoreThan { [sfTag] -- "x"; [sfSource] -- LAZY flags; [sfPrefix] -- "f"; [sfCard] -- 1;
      [sfProp] -- extends Atomic { [sfProp] -- ${isOn} } }`;
    for (const body of [rule + flags(3), flags(3) + rule]) expect(bitsOf(solve(body))).toBe('011');
  });

  it('nests quantifiers over different arrays', () => {
    const body = `wanted extends Array { extent 2; generator extends { port (80 + sfIndex); } }
      open extends Array { extent 3; generator extends Constraint { ${auto('port', '[79..81]')} } }
      served extends ForAll { tag "x"; array LAZY wanted; pred extends Exists { tag "y"; array LAZY open; pred (LAZY x:port == LAZY y:port); } }`;
    const { open } = solve(body);
    expect([open.open0.port, open.open1.port, open.open2.port]).toEqual([79, 80, 81]);
  });

  it('reads a member directly without a tag, and a proposition through a link', () => {
    const body = `${flags(2)} all extends ForAll { array LAZY flags; pred ROOT:lit; } } lit extends Atomic { -- (LAZY on == 1); } rest extends {`;
    expect(bitsOf(solve(body))).toBe('11');
  });

  it('keeps the order of the search, wherever the proposition stands', () => {
    const body = `some ${over('Exists', isOn)} ${constraint('first', auto('n', '[0..1]'))} ${flags(2)}
      ${constraint('tie', 'n first:n; on flags:f0:on;', 'n + on eq 1')}`;
    expect(solve(body).first.n).toBe(0);
  });

  it.each(['', 'last'])('prunes as values come, with the labelling point "%s"', (point) => {
    const body = `${flags(60, point)} last extends LabellingPoint; most ${over('MoreThan', isOn, 'card 54;')}`;
    expect(bitsOf(solve(body, { maxSteps: 1_000_000 }))).toBe('0'.repeat(5) + '1'.repeat(55));
  });

  it('is judged by what Arrays and effects leave in the end', () => {
    const first = constraint('first', '', 'true');
    const filled = `${first} all ${over('ForAll', isOn)} flags extends {}
      make extends Array { prefix "flags:f"; extent 2; generator extends Constraint { ${auto('on', '[0..1]')} } }`;
    expect(bitsOf(solve(filled))).toBe('11');
    const changed = (from, to) =>
      `n ${from}; ${first} one extends Atomic { -- (n == 1); } set extends PolicyEvaluation { effects extends { n ${to}; } }`;
    expect([solveAll(changed(0, 1)).length, solveAll(changed(1, 0)).length]).toEqual([1, 0]);
  });

  it('names the member for which it does not hold', () => {
    const body =
      'flags extends Array { prefix "f"; extent 3; generator extends { on sfIndex; } } small ' +
      over('ForAll', '(LAZY x:on < 2);');
    expect(errorsOf(body)).toMatchObject([
      {
        message: 'the proposition `sfConfig:small` does not hold',
        at: '(LAZY x:on < 2)',
        notes: ['this is false where `x` is `f2`'],
      },
    ]);
  });

  it.each([
    [over('Exactly', isOn), 'needs the attribute `card`'],
    [over('ForAll', 'LAZY x:on;'), 'needs a boolean'],
    [over('ForAll', '(LAZY x:of == 1);'), 'cannot find `of`'],
    ['extends NotProposition { a true; b true; }', 'takes 1 operand, but has 2'],
    ['extends Proposition;', 'says nothing by itself'],
    ['extends NotProposition { a ROOT:sfConfig:p; }', 'nested deeper'],
  ])('refuses %s', (body, cause) => expect(errorsOf(`${flags(2)} p ${body}`)[0].message).toContain(cause));
});

describe('random propositions', () => {
  const count = (truths) => truths.filter(Boolean).length;
  const CONNECTIVES = {
    AndProposition: (a, b) => a && b,
    OrProposition: (a, b) => a || b,
    ImpliesProposition: (a, b) => !a || b,
    IfProposition: (a, b) => a || !b,
    IffProposition: (a, b) => a === b,
  };
  const QUANTIFIERS = {
    ForAll: (n) => n === 3,
    Exists: (n) => n > 0,
    MoreThan: (n, card) => n > card,
    FewerThan: (n, card) => n < card,
    Exactly: (n, card) => n === card,
  };

  /** Its text, and its truth for the members' bits and the members that the tags `t0`, `t1`... stand for. */
  function proposition(depth, tags) {
    const member = fc
      .nat(2 + tags)
      .map((n) => (n < 3 ? [`flags:f${n}`, () => n] : [`t${n - 3}`, (bound) => bound[n - 3]]));
    const atom = fc.tuple(member, member, fc.nat(2)).map(([[a, indexA], [b, indexB], sum]) => ({
      text: `extends Atomic { -- ((LAZY ${a}:on + LAZY ${b}:on) == ${sum}); }`,
      holds: (bits, bound) => bits[indexA(bound)] + bits[indexB(bound)] === sum,
    }));
    if (depth === 0) return atom;
    const inner = proposition(depth - 1, tags);
    return fc.oneof(
      inner.map(({ text, holds }) => ({
        text: `extends NotProposition { -- ${text} }`,
        holds: (...world) => !holds(...world),
      })),
      fc.tuple(fc.constantFrom(...Object.keys(CONNECTIVES)), inner, inner).map(([kind, a, b]) => ({
        text: `extends ${kind} { one ${a.text} other ${b.text} }`,
        holds: (...world) => CONNECTIVES[kind](a.holds(...world), b.holds(...world)),
      })),
      fc
        .tuple(fc.constantFrom(...Object.keys(QUANTIFIERS)), fc.nat(3), proposition(depth - 1, tags + 1))
        .map(([kind, card, body]) => ({
          text: `extends ${kind} { tag "t${tags}"; array LAZY flags; card ${card}; pred ${body.text} }`,
          holds: (bits, bound) =>
            QUANTIFIERS[kind](count([0, 1, 2].map((index) => body.holds(bits, [...bound, index]))), card),
        })),
    );
  }

  it('have the solutions of brute force, in its order', () => {
    const worlds = Array.from({ length: 8 }, (_, n) => n.toString(2).padStart(3, '0'));
    const property = fc.property(proposition(3, 0), fc.boolean(), fc.boolean(), ({ text, holds }, isFirst, waits) => {
      const parts = [`rule ${text}`, `${flags(3, waits ? 'last' : '')} last extends LabellingPoint;`];
      const found = solveAll((isFirst ? parts : parts.toReversed()).join('\n')).map(bitsOf);
      expect(found).toEqual(worlds.filter((bits) => holds([...bits].map(Number), [])));
    });
    fc.assert(property, { seed: Number(process.env.FC_SEED ?? 4), numRuns: 100 * Number(process.env.FC_SCALE ?? 1) });
  });
});
