import { didYouMean, listed, quoted } from '../../diagnostics/index.js';
import type { Complaint, Miss } from '../report.js';
import { HIDDEN, pathOf, type Attribute, type Component } from './component.js';
import type { Step } from './expression.js';
import { is } from './value.js';

function climbs(step: Step, first: boolean): boolean {
  return step.kind === 'ATTRIB' || (first && step.kind === 'word');
}

export function staysInTree({ kind }: Step): boolean {
  return (
    kind === 'word' || kind === 'ATTRIB' || kind === 'HERE' || kind === 'PARENT' || kind === 'THIS' || kind === 'ROOT'
  );
}

export function rootOf(component: Component): Component {
  let root = component;
  while (root.parent) root = root.parent;
  return root;
}

/** Where one step that stays in the tree leads. */
export function takeStep(from: Component, step: Step, first: boolean): Attribute | Component | undefined {
  if (step.kind === 'THIS') return from;
  if (step.kind === 'PARENT') return from.parent;
  if (step.kind === 'ROOT') return rootOf(from);
  if (!climbs(step, first)) {
    const found = from.find(step.name);
    return !first && found?.tags.includes('sfLocal') ? undefined : found;
  }
  for (let scope: Component | undefined = from; scope; scope = scope.parent) {
    const found = scope.find(step.name);
    if (found) return found;
  }
  return undefined;
}

const MOST_SEARCHED_FOR_HINT = 20_000;

/** The path to a component of this name that lies further in, where a link does not look. */
function pathDownTo(name: string, scopes: readonly Component[]): string | undefined {
  const queue = scopes.map((component) => ({ component, path: '' }));
  let left = MOST_SEARCHED_FOR_HINT;
  for (const { component, path } of queue) {
    for (const { key, value, written } of component.attributes) {
      if (left-- === 0) return undefined;
      const inner = value ?? written;
      if (!is('component', inner) || key.startsWith(HIDDEN)) continue;
      if (key === name) return path + key;
      queue.push({ component: inner, path: `${path}${key}:` });
    }
  }
  return undefined;
}

export function suggestName({ name, searched }: Miss): string | undefined {
  const keys = searched.flatMap((scope) => scope.attributes.map(({ key }) => key));
  return didYouMean(
    name,
    keys.filter((key) => !key.startsWith(HIDDEN)),
  );
}

/** For a name that is there, but not where the path as written looks. */
function adviseOnSyntax(from: Component, step: Step, upward: boolean): string | undefined {
  const isInScope = (name: string): boolean => takeStep(from, { ...step, kind: 'ATTRIB', name }, true) !== undefined;
  if (!upward) {
    const isFurtherOut = step.kind === 'word' || step.kind === 'HERE';
    return isFurtherOut && isInScope(step.name)
      ? `it stands further out; ${quoted(`ATTRIB ${step.name}`)} looks there too`
      : undefined;
  }
  const constant = ['true', 'false', 'NULL', 'TBD'].find((each) => each.toLowerCase() === step.name.toLowerCase());
  if (constant !== undefined) return `did you mean ${quoted(constant)}?`;
  const dotted = step.name.split('.');
  if (dotted.length > 1 && isInScope(dotted[0] ?? '')) return `did you mean ${quoted(dotted.join(':'))}?`;
  const [, before, operator, after] = /^(.+?)(\+\+|&&|[-+%])(.*)$/.exec(step.name) ?? [];
  if (before === undefined || !isInScope(before)) return undefined;
  return `a name may hold ${quoted(operator ?? '')}, so an operator needs blanks: ${quoted(`(${before} ${operator ?? ''} ${after || '...'})`)}`;
}

const scopeName = (scope: Component): string => (scope.parent ? quoted(pathOf(scope)) : 'the top level');

/** Why `takeStep` led nowhere. Undefined when an earlier error may be the cause. */
export function explainMiss(from: Component, step: Step, first: boolean): Complaint | undefined {
  if (step.kind === 'PARENT')
    return { message: '`PARENT` goes above the top of the file', span: step, explain: () => ({ hint: 'remove it' }) };
  const upward = climbs(step, first);
  const searched = [from];
  if (upward) for (let scope = from.parent; scope; scope = scope.parent) searched.push(scope);
  if (searched.some((scope) => scope.damaged)) return undefined;
  const local = from.find(step.name);
  if (local) {
    const notes = [{ message: 'it is tagged `sfLocal` here', span: local.declared.nameSpan }];
    const hint = 'remove the tag, or link to it by its bare name from inside';
    return { message: `${quoted(step.name)} is local to its component`, span: step, explain: () => ({ notes, hint }) };
  }
  return {
    message: `cannot find ${quoted(step.name)}`,
    span: step,
    explain: (advise) => {
      const miss = { name: step.name, searched };
      const where = `looked in ${listed(searched.filter(({ operands }) => !operands || !upward).map(scopeName))}`;
      const otherwise = upward
        ? 'define it, or include the file that does; text needs double quotes'
        : 'define it there, or correct the path';
      const path = pathDownTo(step.name, searched);
      const hint =
        path === undefined
          ? (advise(miss) ?? adviseOnSyntax(from, step, upward) ?? suggestName(miss) ?? otherwise)
          : `did you mean ${quoted(path)}?`;
      return { notes: [{ message: where }], hint };
    },
  };
}

/** "a → b → a", without the middle of a long one. */
export function cycleText(names: readonly string[]): string {
  const shown = names.length > 10 ? [...names.slice(0, 5), `(${names.length - 8} more)`, ...names.slice(-3)] : names;
  return `the cycle is ${[...shown, ...names.slice(0, 1)].join(' → ')}`;
}
