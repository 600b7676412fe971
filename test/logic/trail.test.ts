import { describe, expect, it } from 'vitest';
import { Trail } from '../../src/logic/index.js';

describe('the trail', () => {
  it('remembers nothing while no choice point is open', () => {
    const [trail, cell] = [new Trail(), { value: 0 }];
    trail.set(cell, 'value', 1);
    expect([cell.value, trail.size]).toEqual([1, 0]);
  });

  it('returns to a choice point as often as asked', () => {
    const [trail, cell] = [new Trail(), { value: 0 }];
    const point = trail.mark();
    for (const value of [1, 2]) {
      trail.set(cell, 'value', value);
      trail.set(cell, 'value', value * 10);
      trail.undo(point);
      expect(cell.value).toBe(0);
    }
  });

  it('lets an older choice point undo what a younger one kept', () => {
    const [trail, cell] = [new Trail(), { value: 0 }];
    const older = trail.mark();
    const younger = trail.mark();
    trail.set(cell, 'value', 1);
    trail.commit(younger);
    expect(cell.value).toBe(1);
    trail.undo(older);
    expect(cell.value).toBe(0);
  });

  it('forgets everything when the oldest choice point is closed', () => {
    const [trail, cell] = [new Trail(), { value: 0 }];
    const oldest = trail.mark();
    trail.mark();
    trail.set(cell, 'value', 1);
    trail.commit(oldest);
    trail.set(cell, 'value', 2);
    expect([cell.value, trail.size]).toEqual([2, 0]);
  });
});
