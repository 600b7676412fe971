import type { Relation } from '../../fleet/index.js';
import type { Supervisor } from '../effort.js';
import { Allowance } from './allowance.js';

const STEPS = 20_000;
const MOST_EXCLUSIONS = 1000;

interface Option {
  readonly host: number;
}

/** While the first members have the options `given`, the next can have none of those `barred`. */
export interface Exclusion<Choice> {
  readonly given: readonly Choice[];
  readonly barred: readonly Choice[];
}

/** All that the relation rules out among each member's options. Nothing, if that is too much to list. */
export function exclusionsOf<Choice extends Option>(
  relation: Relation,
  options: readonly (readonly Choice[])[],
  supervisor: Supervisor,
): Exclusion<Choice>[] {
  const allowance = new Allowance(STEPS, supervisor);
  const exclusions: Exclusion<Choice>[] = [];
  const isCutShort = (): boolean => allowance.ranOut || exclusions.length > MOST_EXCLUSIONS;
  const canBeCompleted = (given: readonly Choice[]): boolean => {
    const member = given.length;
    const own = options[member];
    if (!own) return true;
    const barred = own.filter((choice) => {
      if (!relation.mayPlace(member, choice.host) || isCutShort() || !allowance.takeStep()) return true;
      const isOpen = relation.place(member, choice.host) && canBeCompleted([...given, choice]);
      relation.lift();
      return !isOpen;
    });
    // A dead end is barred one member earlier.
    const isOpen = barred.length < own.length;
    if (barred.length > 0 && (isOpen || member === 0)) exclusions.push({ given, barred });
    return isOpen;
  };
  canBeCompleted([]);
  return isCutShort() ? [] : exclusions;
}
