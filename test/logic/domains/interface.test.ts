import { describe, expect, it } from 'vitest';
import {
  createEngine,
  hasFiniteDomain,
  label,
  listOf,
  Opaque,
  Propagator,
  Query,
  Reader,
  removeValue,
  restrictToIntegers,
  restrictToValues,
  struct,
  Trail,
  valuesLeft,
  Var,
  watch,
  whenGround,
} from '../../../src/logic/index.js';

const newEngine = () => createEngine({ trail: new Trail(), output: () => undefined });
const described = (variable) => variable.attributes[0].describe();

describe('domains, from TypeScript', () => {
  it('merges intervals, and describes them', () => {
    const [engine, x] = [newEngine(), new Var()];
    restrictToIntegers(engine, x, [
      [10, 10],
      [2, 3],
      [5, 4],
      [1, 2],
      [2 ** 40, Infinity],
    ]);
    expect([described(x), hasFiniteDomain(x), valuesLeft(x, Infinity)]).toEqual([
      '[1..3, 10, 1099511627776..inf]',
      false,
      undefined,
    ]);
    restrictToIntegers(engine, x, [[-Infinity, 10]]);
    expect([hasFiniteDomain(x), valuesLeft(x, 4), valuesLeft(x, 3)]).toEqual([true, [1, 2, 3, 10], undefined]);
  });

  it('cuts a long description short', () => {
    const [engine, x] = [newEngine(), new Var()];
    restrictToValues(
      engine,
      x,
      Array.from({ length: 5000 }, (_, index) => `h${index}`),
    );
    expect(described(x)).toMatch(/^\[h0, h1, .{0,80}…\]$/);
  });

  it('binds the last value, and gives it back on undoing', () => {
    const [engine, x, part] = [newEngine(), new Var(), new Opaque({}, 'part')];
    restrictToValues(engine, x, [true, part]);
    const point = engine.trail.mark();
    removeValue(engine, x, true);
    expect([x.value, restrictToValues(engine, x, [new Opaque({}, 'part')])]).toEqual([part, false]);
    engine.trail.undo(point);
    expect(valuesLeft(x, 2)).toEqual([true, part]);
  });

  it('keeps the trail short while it tries one value after another', () => {
    const [engine, x] = [newEngine(), new Var()];
    restrictToIntegers(engine, x, [[1, 2 ** 40]]);
    engine.trail.mark();
    new Query(engine, [() => label(engine, [x]), () => x.value === 1000]).next();
    expect(x.value).toBe(1000);
    expect(engine.trail.size).toBeLessThan(10);
  });

  it('runs a watcher at its kind of change, also after a join', () => {
    const [engine, y, x, runs] = [newEngine(), new Var(), new Var(), []];
    class Noting extends Propagator {
      constructor(private readonly change) {
        super(engine);
      }
      propagate = () => runs.push(this.change) > 0;
    }
    const after = (act) => (act(), engine.propagate(), runs.splice(0).sort());
    restrictToIntegers(engine, y, [[1, 5]]);
    for (const change of ['binding', 'bounds', 'domain'] as const) watch(engine, x, new Noting(change), change);
    after(() => engine.unify(x, y));
    expect(after(() => removeValue(engine, y, 3))).toEqual(['domain']);
    expect(after(() => removeValue(engine, y, 1))).toEqual(['bounds', 'domain']);
    expect(after(() => engine.unify(y, 2))).toEqual(['binding', 'bounds', 'domain']);
  });

  it('acts once, when the last variable of a term is bound', () => {
    const [engine, x, y] = [newEngine(), new Var(), new Var()];
    let runs = 0;
    whenGround(engine, listOf([x, x]), () => ++runs < 0);
    expect([engine.unify(x, struct('f', y)), engine.propagate(), runs]).toEqual([true, true, 0]);
    expect([engine.unify(y, 1), engine.propagate(), runs]).toEqual([true, false, 1]);
  });

  it.each([
    ['X :: 1..3, X gt 5', 'X gt 5'],
    ['X + Y lt 2, X = 1, Y :: 1..3', 'X + Y lt 2'],
    ['[X, Y] :: 1..3, X lt 9, X neq Y, [X, Y] = [1, 1]', 'X neq Y'],
  ])('blames the constraint that failed in %s', (text, blamed) => {
    const engine = newEngine();
    const locate = (start, end) => ({ file: { path: 'goal', text }, start, end });
    const { term, span } = new Reader({ text, locate }, engine.operators).goal();
    expect(new Query(engine, [{ goal: term, span }]).next()).toBe(false);
    expect(text.slice(engine.objection.start, engine.objection.end)).toBe(blamed);
  });
});
