import { quoted, type Span } from '../../diagnostics/index.js';
import type { Machine } from '../link/machine.js';
import { pathOf, type Attribute, type Component } from '../tree/component.js';
import { TrailedList } from './trailed-list.js';

/** Keeps track of the members that an Array puts into another component, so that no aggregation misses them unawares. */
export class Outposts {
  private readonly members = new WeakMap<Component, readonly Attribute[]>();
  private readonly readings = new WeakMap<Component, TrailedList<{ readonly prefix: string; readonly span: Span }>>();

  constructor(private readonly machine: Machine) {}

  /** Where the members of `array` are to be looked for. The call at `span` takes those with this prefix. */
  read(array: Component, prefix: string, span: Span): readonly Attribute[] {
    let readings = this.readings.get(array);
    if (!readings) this.readings.set(array, (readings = new TrailedList(this.machine.trail)));
    readings.push({ prefix, span });
    return this.members.get(array) ?? array.attributes;
  }

  add(array: Component, target: Component, members: readonly Attribute[]): void {
    this.members.set(array, members);
    for (const { prefix, span } of this.readings.get(target)?.all() ?? []) {
      if (!members.some(({ key }) => key.startsWith(prefix))) continue;
      const message = `this takes the members of ${quoted(pathOf(target))} before ${quoted(pathOf(array))} has added its own`;
      this.machine.warn(message, span, 'write the Array earlier, or name it as the `array`');
    }
  }
}
