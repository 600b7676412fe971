// Changes to a layout that break no constraint which it keeps.
import type { Supervisor } from '../effort.js';
import { wholeOf } from '../instance.js';
import type { Layout } from '../layout.js';
import { withRelationsPinned } from '../relations/pins.js';
import { Units } from '../units.js';
import { followStrategy } from './greedy.js';
import { Packing } from './packing.js';
import { repair } from './repair.js';

/** The constraints that the layout keeps, with its relations' VMs pinned where it has them. */
function unitsKeptBy(layout: Layout): Units {
  const { instance, hostOf } = layout;
  return new Units(
    instance,
    withRelationsPinned(wholeOf(instance, layout.kept), (vm) => hostOf[vm]),
  );
}

/** The layout as a packing in which any change that it accepts breaks no further constraint. */
export function packingOf(layout: Layout): Packing {
  return Packing.of(unitsKeptBy(layout), layout);
}

/** One that keeps as much, by other chance choices. */
export function anotherLayout(layout: Layout, variant: number, supervisor: Supervisor): Layout | undefined {
  return repair(unitsKeptBy(layout), { round: 0, variant, supervisor }).layout;
}

/** The same layout, with its free choices made by the fleet's strategy. */
export function withStrategy(layout: Layout, supervisor: Supervisor): Layout {
  const packing = packingOf(layout);
  followStrategy(packing, supervisor);
  return packing.toLayout();
}
