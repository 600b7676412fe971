import { quoted, type Note } from '../../diagnostics/index.js';
import type { Budget } from '../limits.js';
import type { Complaint } from '../report.js';
import { Attribute, isCall, type Component } from '../tree/component.js';
import type { Step } from '../tree/expression.js';
import { cycleText, explainMiss, staysInTree, takeStep } from '../tree/lookup.js';
import { is } from '../tree/value.js';
import { spellOut } from './spell-out.js';

export type Followed =
  | { readonly is: 'found'; readonly component: Component }
  /** The path looks into a component that does not have its inherited attributes yet. */
  | { readonly is: 'waiting'; readonly component: Component }
  | { readonly is: 'lost'; readonly complaint: Complaint | undefined };

interface Leg {
  readonly steps: readonly Step[];
  /** The attribute whose link this is. */
  readonly via: Attribute | undefined;
  index: number;
}

const ONLY_COMPONENTS = 'this path must lead to something written `name extends { ... }`';

function lost(message: string, step: Step, hint: string, note?: Note): Followed {
  return { is: 'lost', complaint: { message, span: step, explain: () => ({ notes: note ? [note] : [], hint }) } };
}

/** Follows a path to a component before the link phase: through links, but without evaluating anything. */
export function followPath(
  from: Component,
  steps: readonly Step[],
  budget: Budget,
  isReady: (component: Component) => boolean = () => true,
): Followed {
  const legs: Leg[] = [{ steps, via: undefined, index: 0 }];
  let passing: Set<Attribute | undefined> | undefined;
  let current = from;
  for (let leg = legs.at(-1); leg; leg = legs.at(-1)) {
    const first = leg.index === 0;
    const step = leg.steps[leg.index++];
    if (!step) {
      passing?.delete(leg.via);
      legs.pop();
      continue;
    }
    if (!staysInTree(step)) return lost(`${quoted(step.kind)} cannot lead to a component`, step, ONLY_COMPONENTS);
    if (!isReady(current)) return { is: 'waiting', component: current };
    const reached = takeStep(current, step, first);
    if (!reached && current !== from && isCall(current)) {
      const message = `${quoted(step.name)} is not written in the call ${quoted(current.name)}`;
      return lost(message, step, 'what a call makes can be linked to, but not extended or placed into');
    }
    if (!reached) return { is: 'lost', complaint: explainMiss(current, step, first) };
    if (!(reached instanceof Attribute)) {
      current = reached;
      continue;
    }
    const { written, declared, owner } = reached;
    const component = is('component', written) ? written : spellOut(reached);
    if (component) {
      current = component;
      continue;
    }
    if (!is('link', written) || written.mode !== 'eager') {
      const note = { message: 'its value is written here', span: declared.valueSpan };
      return lost(`${quoted(step.name)} is not a component`, step, ONLY_COMPONENTS, note);
    }
    if ((passing ??= new Set()).has(reached)) {
      const cycle = legs.slice(legs.findIndex(({ via }) => via === reached)).map(({ via }) => via?.declared.name ?? '');
      return lost(`${quoted(step.name)} links to itself`, step, 'make one of these a component', {
        message: cycleText(cycle),
      });
    }
    budget.spend(1, step);
    passing.add(reached);
    legs.push({ steps: written.steps, via: reached, index: 0 });
    current = owner;
  }
  return { is: 'found', component: current };
}
