import { didYouMean, quoted, type Note, type ProblemDetails, type Span } from '../../diagnostics/index.js';
import type { Budget } from '../limits.js';
import { pathText } from '../print/text.js';
import type { Report } from '../report.js';
import { pathOf, type Attribute, type Component } from '../tree/component.js';
import { copyAttribute } from '../tree/copy.js';
import { bodyOf, type Link } from '../tree/expression.js';
import { cycleText } from '../tree/lookup.js';
import { followPath } from './follow.js';
import { override } from './override.js';

/** Merging gives a component the attributes of its bases. Expanding does that for all inside it too. */
type Task =
  | { readonly is: 'merge'; readonly component: Component; left: number; unmatched: Attribute[] }
  | { readonly is: 'expand'; readonly component: Component; inside: Component[] | undefined };

const isReady = (component: Component): boolean => !component.bases || component.merging;
const isBusy = (component: Component): boolean => component.expanding || component.merging;

/** Expands every `extends`. Bases may be written in any order, so the work waits on a stack of its own. */
class Inheritance {
  private readonly tasks: Task[] = [];

  constructor(
    private readonly report: Report,
    private readonly budget: Budget,
    private readonly used: Set<Span> | undefined,
  ) {}

  run(root: Component): void {
    this.startExpanding(root);
    for (let task = this.tasks.at(-1); task; task = this.tasks.at(-1)) {
      if (task.is === 'merge') this.continueMerging(task);
      else this.continueExpanding(task);
    }
  }

  private startExpanding(component: Component): void {
    component.expanding = true;
    this.tasks.push({ is: 'expand', component, inside: undefined });
    if (component.bases) this.startMerging(component);
  }

  private continueExpanding(task: Task & { is: 'expand' }): void {
    const { component } = task;
    task.inside ??= unexpandedIn(component).reverse();
    const next = task.inside.pop();
    if (!next) {
      component.expanded = true;
      component.expanding = false;
      this.tasks.pop();
    } else if (isBusy(next)) {
      this.reportCycle(next, next.span);
      next.damaged = component.damaged = true;
    } else if (!next.expanded) this.startExpanding(next);
  }

  private startMerging(component: Component): void {
    component.merging = true;
    const unmatched: Attribute[] = [];
    for (const own of component.attributes) if (own.tags.includes('sfOverride')) unmatched.push(own);
    this.tasks.push({ is: 'merge', component, left: component.bases?.length ?? 0, unmatched });
  }

  /** From right to left, because a base is looked up among the attributes of those to its right. */
  private continueMerging(task: Task & { is: 'merge' }): void {
    const { component } = task;
    const written = task.left > 0 ? component.bases?.[task.left - 1] : undefined;
    if (!written) {
      if (!component.damaged) for (const attribute of task.unmatched) this.reportUnmatched(attribute);
      component.bases = undefined;
      component.merging = false;
      this.tasks.pop();
      return;
    }
    const base = written.kind === 'link' ? this.findBase(component, written) : written;
    if (base === 'waiting') return;
    task.left--;
    if (!base || base.damaged) component.damaged = true;
    if (!base) return;
    if (written.kind === 'link') {
      this.used?.add(base.span);
      component.prototypes = { base, namedAt: written.steps.at(-1) ?? component.span, later: component.prototypes };
    }
    if (task.unmatched.length > 0) task.unmatched = task.unmatched.filter((own) => !base.has(own.key));
    this.merge(base, component, written.kind === 'component');
  }

  private findBase(component: Component, { steps }: Link): Component | 'waiting' | undefined {
    const followed = followPath(component, steps, this.budget, isReady);
    if (followed.is === 'lost') {
      if (followed.complaint) this.report.add(followed.complaint);
      return undefined;
    }
    const reached = followed.component;
    if (followed.is === 'waiting') this.startMerging(reached);
    else if (reached.expanded) return reached;
    else if (!isBusy(reached)) this.startExpanding(reached);
    else {
      this.reportCycle(reached, steps.at(-1) ?? component.span);
      return undefined;
    }
    return 'waiting';
  }

  /** The attributes of a base that is written in line belong to the component already, and need no copy. */
  private merge(base: Component, component: Component, inLine: boolean): void {
    const own = component.attributes;
    this.budget.spend(base.attributes.length + own.length, component.span);
    const merged: Attribute[] = [];
    for (const inherited of base.attributes) {
      const newer = component.find(inherited.key);
      if (newer) override(inherited, newer, this.report);
      merged.push(newer ?? (inLine ? inherited : copyAttribute(inherited, component, this.budget)));
    }
    for (const attribute of own) if (!base.has(attribute.key)) merged.push(attribute);
    // The copy has no spare room.
    component.setAttributes(merged.slice());
  }

  private reportCycle(again: Component, span: Span): void {
    const explain = (): ProblemDetails => {
      const from = this.tasks.findIndex(({ component }) => component === again);
      const tasks = this.tasks.slice(from);
      const cycle = new Set(tasks.map(({ component }) => component));
      const outer = `to extend another ${quoted(again.name)} further out, give its path from \`ROOT\``;
      return {
        notes: [{ message: cycleText([...cycle].map(pathOf)) }],
        trace: tasks.slice(0, -1).flatMap(baseAwaitedBy),
        hint: cycle.size === 1 ? outer : 'take one `extends` out of the cycle',
      };
    };
    this.report.add({ message: `${quoted(again.name)} would inherit from itself, or contain itself`, span, explain });
  }

  private reportUnmatched({ declared, owner }: Attribute): void {
    this.report.add({
      message: `${quoted(declared.name)} is tagged \`sfOverride\`, but no prototype has it`,
      span: declared.nameSpan,
      explain: () => ({
        hint:
          didYouMean(
            declared.name,
            owner.attributes.map(({ key }) => key),
          ) ?? 'remove the tag',
      }),
    });
  }
}

function baseAwaitedBy(task: Task): Note | [] {
  const base = task.is === 'merge' ? task.component.bases?.[task.left - 1] : undefined;
  if (base?.kind !== 'link') return [];
  return { message: `${quoted(pathOf(task.component))} extends ${quoted(pathText(base))}`, span: base.steps[0] };
}

function unexpandedIn(component: Component): Component[] {
  const found: Component[] = [];
  for (const { written } of component.attributes) {
    const body = bodyOf(written);
    if (body && !body.expanded) found.push(body);
  }
  return found;
}

/** Adds the place of each prototype to `used`. */
export function expandPrototypes(root: Component, report: Report, budget: Budget, used: Set<Span> | undefined): void {
  new Inheritance(report, budget, used).run(root);
}
