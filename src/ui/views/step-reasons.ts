// Why the steps of a large plan are made, in a few rows however many hosts, sizes and names their reasons mention.
import { sumOf, groupBy } from '../../collections/index.js';
import { counted } from '../../diagnostics/index.js';
import { amountOf, dimensionsOf, sizeFrom, formatSize, type Size } from '../../fleet/index.js';
import type { Reason, Step } from '../../plan/plan.js';

/** Up to this many wordings of one reason get a row each, which names their hosts, rules or settings. */
const MOST_WORDINGS = 4;

export interface ReasonGroup {
  readonly text: string;
  readonly steps: readonly Step[];
}

function totalSize(steps: readonly Step[]): Size {
  const sizes = steps.map((step) => step.size);
  // Sums of fractions such as 0.1 gather binary noise.
  return sizeFrom(dimensionsOf(sizes), (dimension) =>
    Number(sumOf(sizes, (size) => amountOf(size, dimension)).toPrecision(12)),
  );
}

/** These reasons name the host that the VM began on, which after a detour is not the step's own. */
const hostsAre = (steps: readonly Step[]): string =>
  counted(new Set(steps.map((step) => step.because)).size, 'host is', 'hosts are');

const IN_GENERAL: Record<Reason, (steps: readonly Step[]) => string> = {
  new: (steps) => `${formatSize(totalSize(steps))} in all`,
  size: (steps) => `to ${formatSize(totalSize(steps))} in all`,
  settings: () => 'settings changed',
  protection: () => 'protection changed',
  stopped: () => 'they have stopped',
  incomplete: () => 'earlier steps left them unfinished',
  import: () => 'imported',
  unfinished: () => 'their migrations were cut short',
  stale: () => 'stale copies on hosts that were fenced',
  undeclared: () => 'no longer in the model',
  destroy: () => 'the fleet is being destroyed',
  maintenance: (steps) => `${hostsAre(steps)} in maintenance`,
  pin: () => 'they are pinned to other hosts',
  rule: () => 'to mend or keep rules',
  shortage: (steps) => `${hostsAre(steps)} short of room`,
  room: () => 'to make room for other VMs',
  balance: () => 'to even out load',
  spare: () => 'to or from a spare host',
};

/** The largest group first. */
export function byReason(all: readonly Step[]): ReasonGroup[] {
  return [...groupBy(all, (step) => step.reason)]
    .flatMap(([reason, steps]) => {
      const wordings = groupBy(steps, (step) => step.because);
      return reason === 'new' || wordings.size > MOST_WORDINGS
        ? [{ text: IN_GENERAL[reason](steps), steps }]
        : [...wordings].map(([text, alike]) => ({ text, steps: alike }));
    })
    .sort((a, b) => b.steps.length - a.steps.length);
}
