import { randomNumbers } from '../allocate-models.js';

/** Repeatable draws. The seed is scrambled, since neighbouring ones would start alike. */
export function randomFrom(seed) {
  const fraction = randomNumbers(Math.imul(seed, 0x9e3779b1));
  const below = (count) => Math.floor(fraction() * count);
  return {
    below,
    between: (least, most) => least + below(most - least + 1),
    pick: (items) => items[below(items.length)],
    shuffled(items) {
      const result = [...items];
      for (let last = result.length - 1; last > 0; last--) {
        const other = below(last + 1);
        [result[last], result[other]] = [result[other], result[last]];
      }
      return result;
    },
  };
}
