import { counted, quoted, type Span } from '../../diagnostics/index.js';
import type { Source } from '../../fleet/index.js';
import {
  callOf,
  is,
  isCall,
  isLazy,
  isSound,
  measureOf,
  plainText,
  staysInTree,
  takeStep,
} from '../../language/index.js';
import type { Attribute, Component, Description, LazyCall, Link, Located, Miss } from '../../language/index.js';
import type { Report, ResolvedAttribute } from '../../language/index.js';
import { kindOf } from './kinds.js';
import { isLiveAttribute } from './live-attributes.js';
import type { Mentions } from './mentions.js';

const LATE_KEYS = ['host', 'outputs'];
const MOST_LEVELS = 100;
const MOST_PARTS = 100_000;
const MOST_CHARACTERS = 10_000_000;

/** A lazy value, evaluated as far as that can be done before an apply. */
export type Unfolded =
  | Located
  | { readonly origin: Span; readonly source: Source }
  | { readonly origin: Span; readonly items: readonly Unfolded[] }
  | { readonly origin: Span; readonly concat: readonly Unfolded[] };

/** For a link that is evaluated now, and fails at what a VM, a host or a metric has only later. */
export function adviseOnLateValue({ name, searched: [scope] }: Miss): string | undefined {
  if (scope && isLiveAttribute(scope, name))
    return `only the daemon knows ${quoted(name)}: read it within a \`DynamicPolicyEvaluation\` or a rule's \`when\`, from a ${kindOf(scope) ?? ''} that stands in \`sfConfig\``;
  if (!LATE_KEYS.includes(name) || !scope || kindOf(scope) !== 'VM') return undefined;
  const what = name === 'host' ? 'the host of a VM that is not pinned is' : "a VM's outputs are";
  return `${what} known only during apply: use a \`LAZY\` link in a VM's \`settings\`, alone, in a vector, or joined by \`++\` or \`formatString\``;
}

const isSecret = (part: Unfolded): boolean =>
  'value' in part && is('component', part.value) && kindOf(part.value) === 'Secret';

function enclosingVm(scope: Component | undefined): Component | undefined {
  while (scope && kindOf(scope) !== 'VM') scope = scope.parent;
  return scope;
}

/** Follows lazy links and calls down to the hosts and outputs of VMs. All else is left to the language. */
export class LazyValues {
  /** The lazy attributes that are being read, one within another. */
  private readonly open = new Set<Attribute>();
  private parts = 0;
  private characters = 0;
  private isOverLimit = false;

  constructor(
    private readonly description: Description,
    private readonly mentions: Mentions,
    private readonly report: Report,
  ) {}

  /** The limits hold for each attribute of an entry. */
  startCounting(): void {
    this.parts = this.characters = 0;
  }

  /** `use` may read the lazy values within the result. Undefined if there is an error, which is reported. */
  read<Result>(attribute: ResolvedAttribute, use: (unfolded: Unfolded) => Result): Result | undefined {
    const { value, origin, declared } = attribute;
    if (this.isOverLimit) return undefined;
    this.parts++;
    if (!isLazy(value)) {
      this.characters += measureOf(value).characters;
      return this.passesLimit(origin) ? undefined : use(attribute);
    }
    if (this.open.has(attribute)) {
      this.report.error(`${quoted(declared.name)} depends on itself`, origin, 'remove one of the links that lead back');
      return undefined;
    }
    if (this.passesLimit(origin)) return undefined;
    this.open.add(attribute);
    const { expression, scope } = value;
    const call = callOf(value);
    const unfolded = is('link', expression)
      ? this.follow(expression, scope, attribute)
      : call
        ? this.apply(call, attribute)
        : this.description.force(attribute);
    const result = unfolded && use(unfolded);
    this.open.delete(attribute);
    return result;
  }

  private unfold(attribute: ResolvedAttribute): Unfolded | undefined {
    return this.read(attribute, (unfolded) => unfolded);
  }

  private passesLimit(span: Span): boolean {
    let limit: string;
    if (this.open.size > MOST_LEVELS) limit = counted(MOST_LEVELS, 'level');
    else if (this.parts > MOST_PARTS) limit = counted(MOST_PARTS, 'part');
    else if (this.characters > MOST_CHARACTERS) limit = counted(MOST_CHARACTERS, 'character');
    else return false;
    const hint = 'look for values that hold one another many times';
    this.report.error(`this lazy value is past the limit of ${limit}`, span, hint);
    return (this.isOverLimit = true);
  }

  private follow(link: Link, scope: Component, attribute: ResolvedAttribute): Unfolded | undefined {
    let current = scope;
    for (const [index, step] of link.steps.entries()) {
      if (!staysInTree(step)) break;
      const reached = takeStep(current, step, index === 0);
      const rest = link.steps.slice(index + 1);
      if (step.name === 'outputs' || (step.name === 'host' && rest.length === 0)) {
        const owner = reached && 'owner' in reached ? reached.owner : index === 0 ? enclosingVm(current) : current;
        const output = step.name === 'host' ? undefined : rest.map(({ name }) => name);
        if (owner && kindOf(owner) === 'VM' && output?.includes('') !== true)
          return this.lateValue(owner, output, link, attribute);
      }
      if (!reached) break;
      if (rest.length === 0 && 'owner' in reached) {
        const target = isSound(reached) ? reached : this.description.resolve(reached);
        // As with a plain link, a component that does not belong here is blamed on the link.
        if (target && is('component', target.value))
          return this.read(target, () => ({ value: target.value, origin: attribute.declared.valueSpan }));
        return target && this.unfold(target);
      }
      const next = 'owner' in reached ? this.componentOf(reached) : reached;
      if (!next) break;
      current = next;
    }
    // It leaves the tree, or leads nowhere, which the language can explain best.
    return this.description.force(attribute);
  }

  private componentOf(attribute: Attribute): Component | undefined {
    const { written } = attribute;
    if (is('component', written) && !isCall(written)) return written;
    const resolved = isSound(attribute) ? attribute : this.description.resolve(attribute);
    const value = resolved && this.description.tryForce(resolved);
    return is('component', value) ? value : undefined;
  }

  private lateValue(vm: Component, output: Source['output'], link: Link, holder: Attribute): Unfolded | undefined {
    const origin = holder.declared.valueSpan;
    if (link.fallback !== undefined) {
      this.report.error('a value that is known only during apply cannot be `OPTIONAL`', origin, 'remove the default');
      return undefined;
    }
    const name = this.mentions.one(vm, 'vms', origin);
    return name === undefined ? undefined : { origin, source: { vm: name, output } };
  }

  private apply({ name, given }: LazyCall, attribute: ResolvedAttribute): Unfolded | undefined {
    const origin = attribute.declared.valueSpan;
    const named = (key: string): ResolvedAttribute | undefined => given.find((argument) => argument.key === key);
    const known = (argument: ResolvedAttribute | undefined): unknown => argument && this.description.tryForce(argument);
    const chosen = chosenArgument({ name, given }, named, known);
    if (chosen) return this.unfold(chosen);
    const format = name === 'Format' && known(named('format'));
    const wanted =
      typeof format === 'string'
        ? format.split(/\$(\d)/).map((text, index) => (index % 2 === 0 ? { value: text, origin } : named(`s${text}`)))
        : ['Concatenate', 'Vector', 'Append'].includes(name) && given;
    if (!wanted || !wanted.every((argument) => argument !== undefined)) return this.description.force(attribute);

    const parts = wanted.map((argument) => ('declared' in argument ? this.unfold(argument) : argument));
    if (!parts.every((part) => part !== undefined)) return undefined;
    if (name === 'Vector') return { origin, items: parts };
    const result = name === 'Append' ? appended(parts, origin) : joined(parts, origin, name === 'Format');
    return result ?? this.description.force(attribute);
  }
}

/** The argument that a call passes on as it is, if it is known which. */
function chosenArgument(
  { name, given }: LazyCall,
  named: (key: string) => ResolvedAttribute | undefined,
  known: (argument: ResolvedAttribute | undefined) => unknown,
): ResolvedAttribute | undefined {
  if (name === 'SystemComponent') return named('system');
  if (name === 'IfThenElse') {
    const condition = known(named('if'));
    return typeof condition === 'boolean' ? named(condition ? 'then' : 'else') : undefined;
  }
  if (name !== 'Switch') return undefined;
  const first = given.findIndex((condition, index) => index % 2 === 0 && known(condition) !== false);
  return known(given[first]) === true ? given[first + 1] : undefined;
}

function appended(parts: readonly Unfolded[], origin: Span): Unfolded | undefined {
  const lists = parts.map((part) =>
    'items' in part ? part.items : 'value' in part && is('vector', part.value) ? part.value.items : undefined,
  );
  return lists.every((items) => items !== undefined) ? { origin, items: lists.flat() } : undefined;
}

/** Undefined if a part is no text. `formatString` leaves out what is known not to be a string. */
function joined(parts: readonly Unfolded[], origin: Span, stringsOnly: boolean): Unfolded | undefined {
  const concat: Unfolded[] = [];
  for (const part of parts.flatMap((one) => ('concat' in one ? one.concat : one))) {
    if ('items' in part) return undefined;
    if (!('value' in part) || isSecret(part)) concat.push(part);
    else if (is('component', part.value)) return undefined;
    else if (part.value !== '' && (typeof part.value === 'string' || !stringsOnly))
      concat.push({ value: plainText(part.value), origin: part.origin });
  }
  const texts = concat.map((part) => ('value' in part ? part.value : undefined));
  return texts.every((text) => typeof text === 'string') ? { value: texts.join(''), origin } : { origin, concat };
}
