import { expect, it, vi } from 'vitest';
import { answersOf, errorOf } from './solve.js';

const heap = vi.hoisted(() => ({ live: 0, garbage: 0, growth: { live: 0, garbage: 0 } }));

// A heap that grows by so many megabytes at each look, since filling the real one takes seconds.
vi.mock('node:v8', () => ({
  setFlagsFromString: () => undefined,
  getHeapStatistics: () => ({
    heap_size_limit: 2 ** 33,
    used_heap_size: ((heap.live += heap.growth.live) + (heap.garbage += heap.growth.garbage)) * 2 ** 20,
  }),
}));
vi.mock('node:vm', () => ({ runInNewContext: () => () => (heap.garbage = 0) }));

const LONG = '\\+ (between(1, 1000000, _), fail)';

it('stops a search that holds too much, even within catch/3', () => {
  heap.growth = { live: 300, garbage: 0 };
  expect(errorOf(`catch(${LONG}, _, true)`).message).toContain('budget of 800 megabytes of memory');
});

it('allows more with more steps', () => {
  heap.growth = { live: 300, garbage: 0 };
  expect(answersOf(LONG, { maxSteps: 500_000_000 })).toEqual(['true']);
});

it('does not count garbage', () => {
  Object.assign(heap, { live: 0, growth: { live: 0, garbage: 400 } });
  expect(answersOf(LONG)).toEqual(['true']);
});
