// How many decisions a store keeps. Only their sizes count, so that not even damaged ones can pile up.
import { sumOf } from '../collections/index.js';

const MOST_DECISIONS = 5000;
const MOST_BYTES = 4 * 1024 * 1024;
/** The share of the limits that trimming leaves, so that it is seldom needed. */
const LEFT = 0.8;

export interface Extent {
  readonly count: number;
  readonly bytes: number;
}

export function extentOf(sizes: readonly number[], before: Extent = { count: 0, bytes: 0 }): Extent {
  return { count: before.count + sizes.length, bytes: before.bytes + sumOf(sizes, (size) => size) };
}

export function fits({ count, bytes }: Extent, share = 1): boolean {
  return count <= MOST_DECISIONS * share && bytes <= MOST_BYTES * share;
}

/** How many must go, given the sizes of all from the oldest on. */
export function countExpired(sizes: readonly number[]): number {
  let { count, bytes } = extentOf(sizes);
  if (fits({ count, bytes })) return 0;
  for (const size of sizes) {
    if (fits({ count, bytes }, LEFT)) break;
    count--;
    bytes -= size;
  }
  return sizes.length - count;
}
