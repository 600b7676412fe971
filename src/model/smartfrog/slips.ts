import { error, nearest, placeKey, quoted, warning, type Problem, type Span } from '../../diagnostics/index.js';
import { entriesOf, is, isNumeric } from '../../language/index.js';
import type { Component, Located, Report, ResolvedAttribute } from '../../language/index.js';
import { KIND_MARK, kindOf, RULE_KEYS } from './kinds.js';

const SIZE_UNIT = /^[kmgt](i?b|i)?$/i;
const TIME_UNIT = /^(ms|s|min|h|d)$/;
const WORD_AHEAD = /\s*([a-z]{1,3})(?=\s*;)/iy;
const DURATION_KEYS = ['sustain', 'cooldown', 'after', 'timeout', 'maxAge'];

const isUnit = (word: string): boolean => SIZE_UNIT.test(word) || TIME_UNIT.test(word);

/** Extra attributes are normal in SmartFrog. This finds those that were most likely meant as something else. */
export class Slips {
  private readonly warned = new Set<string>();
  private readonly nearestKeys = new Map<string, string | undefined>();

  constructor(private readonly report: Report) {}

  check(component: Component, keys: readonly string[], usedOtherwise: readonly string[] = []): void {
    if (component.attributes.every(({ declared: { name } }) => name === KIND_MARK || keys.includes(name))) return;
    const kind = kindOf(component) ?? '';
    for (const attribute of entriesOf(component)) {
      const { name, imported, nameSpan } = attribute.declared;
      if (imported || keys.includes(name) || usedOtherwise.includes(name)) continue;
      if (attribute.written === null && isUnit(name)) {
        this.refuseUnit(name, nameSpan);
      } else if (
        (keys.includes('priority') || kind === 'Balance') &&
        RULE_KEYS.includes(name) &&
        !is('component', attribute.value)
      ) {
        this.warn(attribute, kind, `it takes ${keys.map(quoted).join(', ')}`);
      } else if (!isMemberOrGroup(attribute, kind)) {
        const meant = this.nearestKey(name, kind, keys);
        if (meant !== undefined)
          this.warn(attribute, kind, `did you mean ${quoted(meant)}? If not, tag it \`[sfTemp]\``);
      }
    }
  }

  /** Refuses a number whose unit stands outside quotes, and gives the text meant, so that one slip is one problem. */
  amountMeant(located: Located | ResolvedAttribute): string | undefined {
    const { value, origin } = located;
    const { file, start, end } = origin;
    if (!isNumeric(value)) return undefined;
    if (typeof value === 'object' && 'declared' in located && DURATION_KEYS.includes(located.declared.name)) {
      const typed = file.text.slice(start, end);
      const hint = `for days, put it in quotes: "${typed}"`;
      if (/^[\d.]+d$/.test(typed))
        this.tell(origin, error(`${quoted(typed)} is read as a Double, and so as seconds`, { span: origin, hint }));
    }
    if (file.text[end] === ';') return undefined;
    WORD_AHEAD.lastIndex = end;
    const unit = WORD_AHEAD.exec(file.text)?.[1];
    if (unit === undefined || !isUnit(unit)) return undefined;
    this.refuseUnit(unit, { file, start: WORD_AHEAD.lastIndex - unit.length, end: WORD_AHEAD.lastIndex });
    return `${typeof value === 'object' ? value.value : value}${unit}`;
  }

  /** Whether a slip has been reported at this place. */
  isAt(span: Span): boolean {
    return this.warned.has(placeKey(span));
  }

  /** `memory 4GiB;` is valid SmartFrog for `memory 4; GiB NULL;`. */
  private refuseUnit(unit: string, span: Span): void {
    const example = unit === 'm' || TIME_UNIT.test(unit) ? `5${unit}` : '4GiB';
    const hint = `put the amount and its unit in quotes, as in "${example}"`;
    this.tell(span, error(`${quoted(unit)} is read as an attribute, not as a unit`, { span, hint }));
  }

  private nearestKey(name: string, kind: string, keys: readonly string[]): string | undefined {
    const question = `${kind} ${name}`;
    if (!this.nearestKeys.has(question)) this.nearestKeys.set(question, nearest(name, keys));
    return this.nearestKeys.get(question);
  }

  private warn({ declared: { name, nameSpan: span } }: ResolvedAttribute, kind: string, hint: string): void {
    this.tell(span, warning(`${quoted(name)} means nothing to a ${quoted(kind)}`, { span, hint }));
  }

  private tell(span: Span, problem: Problem): void {
    if (this.isAt(span)) return;
    this.warned.add(placeKey(span));
    this.report.problems.push(problem);
  }
}

/** The user is free to name these. */
function isMemberOrGroup({ written, value }: ResolvedAttribute, ownerKind: string): boolean {
  if (!is('component', value)) return false;
  return ownerKind === 'Fleet' || (written === value && kindOf(value) !== undefined);
}
