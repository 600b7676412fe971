import { describe, expect, it } from 'vitest';
import { Description, Report } from '../../src/language/index.js';
import { evaluate, OPTIONS, printJson, withLibrary } from './evaluate.js';

const MODEL = `
  Node extends { id extends next; size (base * (sfIndex + 1)); tags [size, OPTIONAL("none") absent]; }
  sfConfig extends {
    last nodes:nodes1:size;
    base 2;
    nodes extends Array { extent base; generator extends Node; }
    alias nodes:nodes0;
    later (LAZY far + last);
  }`;

function load() {
  const { root, resolver } = Description.load(withLibrary(MODEL), OPTIONS, new Report());
  const config = root.find('sfConfig');
  const finish = () => {
    resolver.resolve(config);
    return JSON.parse(printJson(config.value));
  };
  return { resolver, config, finish };
}

const stateOf = ({ attributes, resolution }) => [
  resolution,
  [...attributes].map(({ value, origin, evaluating }) => [typeof value, origin.start, evaluating]),
];

describe('link resolution', () => {
  it('leaves nothing on the trail without a choice point', () => {
    const { resolver, finish } = load();
    finish();
    expect(resolver.trail.size).toBe(0);
  });

  it('can be undone to the unresolved state', () => {
    const { resolver, config, finish } = load();
    const before = stateOf(config.written);
    const point = resolver.trail.mark();
    finish();
    expect(stateOf(config.written)).not.toEqual(before);
    resolver.trail.undo(point);
    expect([config.value, stateOf(config.written)]).toEqual([undefined, before]);
  });

  it('resumes from a mark between any two steps, with the same result', () => {
    const { resolver, config, finish } = load();
    const expected = evaluate(MODEL);
    const points = [];
    do points.push(resolver.trail.mark());
    while (resolver.step(config));
    expect(points.length).toBeGreaterThan(20);
    for (const point of points.reverse()) {
      resolver.trail.undo(point);
      expect(finish()).toEqual(expected);
    }
  });

  it('follows another choice after an undo', () => {
    const { resolver, config, finish } = load();
    const point = resolver.trail.mark();
    expect(finish().last).toBe(4);
    resolver.trail.undo(point);
    resolver.trail.set(config.written.find('base'), 'value', 3);
    expect(finish()).toMatchObject({ last: 6, nodes: { nodes2: { id: 2, size: 9 } } });
  });
});
