import { quoted } from '../../diagnostics/index.js';
import { checkNesting, type Budget } from '../limits.js';
import type { Complaint, Explain, Report } from '../report.js';
import { NO_COLON } from '../syntax/tokens.js';
import { Attribute, type Component } from '../tree/component.js';
import { copyAttribute } from '../tree/copy.js';
import { bodyOf } from '../tree/expression.js';
import { suggestName } from '../tree/lookup.js';
import { followPath } from './follow.js';
import { override } from './override.js';

interface Leftover {
  readonly placement: Attribute;
  readonly complaint: Complaint | undefined;
}

interface Round {
  readonly report: Report;
  readonly budget: Budget;
  readonly leftovers: Leftover[];
  placed: number;
  /** A component that was just placed may hold placements of its own. */
  movedComponents: number;
}

function carryOut({ declared, tags, written }: Attribute, from: Component, target: Component, round: Round): void {
  const placed = new Attribute(target, { ...declared, target: undefined, placedFrom: from }, tags, written);
  const older = target.find(declared.key);
  if (older) override(older, placed, round.report);
  target.put(placed);
  round.placed++;
  const body = bodyOf(written);
  if (!body) return;
  body.parent = target;
  round.movedComponents++;
}

/** What is placed into an attribute that stands for numbered members goes into the same part of each of them. */
export function counterpartsOf(target: Component): Component[] {
  const path: string[] = [];
  for (let at = target; at.parent; at = at.parent) {
    const { parent } = at;
    const names = parent.find(at.name)?.declared.memberNames;
    if (names) {
      const members = names.filter((name) => parent.find(name)?.declared.memberOf);
      return members.flatMap((name) => descend(parent, [name, ...path]) ?? []);
    }
    path.unshift(at.name);
  }
  return [];
}

function descend(from: Component, path: readonly string[]): Component | undefined {
  return path.reduce<Component | undefined>((at, name) => bodyOf(at?.find(name)?.written ?? null), from);
}

function walk(component: Component, depth: number, round: Round): void {
  checkNesting(depth, component.span);
  let done: Set<Attribute> | undefined;
  for (const attribute of component.attributes) {
    const { target } = attribute.declared;
    if (!target) {
      const body = bodyOf(attribute.written);
      if (body) walk(body, depth + 1, round);
      continue;
    }
    const followed = followPath(component, target, round.budget);
    if (followed.is === 'lost') {
      round.leftovers.push({ placement: attribute, complaint: followed.complaint });
      continue;
    }
    (done ??= new Set()).add(attribute);
    for (const counterpart of counterpartsOf(followed.component))
      carryOut(copyAttribute(attribute, counterpart, round.budget), component, counterpart, round);
    carryOut(attribute, component, followed.component, round);
  }
  if (done) component.setAttributes(component.attributes.filter((attribute) => !done.has(attribute)));
}

function explainLeftover({ declared, written }: Attribute, { span, explain }: Complaint): Explain {
  const { target = [], nameSpan } = declared;
  // `host: h1;` reads as a placement of `h1`, with no value, into `host`.
  if (written === null && /\s/.test(nameSpan.file.text.charAt(nameSpan.start - 1))) return () => ({ hint: NO_COLON });
  const path = target.slice(0, target.findIndex((step) => step === span) + 1).map(({ name }) => name);
  const create = path.length > 0 ? `create it with ${quoted(`${path.join(':')} extends { ... }`)}` : undefined;
  return (advise) => explain?.((miss) => advise(miss) ?? suggestName(miss) ?? create) ?? {};
}

/** Carries out every `a:b value`. Gives the names that could not be placed, whose absence needs no further error. */
export function carryOutPlacements(root: Component, report: Report, budget: Budget): Set<string> {
  for (let count = 1; ; count++) {
    const round: Round = { report, budget, leftovers: [], placed: 0, movedComponents: 0 };
    walk(root, 0, round);
    const again = round.movedComponents > 0 || (round.placed > 0 && round.leftovers.length > 0);
    // Each round goes one level further into placements that wait for one another.
    checkNesting(count, round.leftovers[0]?.placement.declared.nameSpan ?? root.span);
    if (again) continue;
    for (const owner of new Set(round.leftovers.map(({ placement }) => placement.owner)))
      owner.setAttributes(owner.attributes.filter(({ declared }) => !declared.target));
    for (const { placement, complaint } of round.leftovers) {
      if (!complaint) continue;
      const message = `cannot place ${quoted(placement.declared.name)}: ${complaint.message}`;
      report.add({ message, span: complaint.span, about: placement, explain: explainLeftover(placement, complaint) });
    }
    return new Set(round.leftovers.map(({ placement }) => placement.declared.name));
  }
}
