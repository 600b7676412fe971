import { error, nearest, placeKey, quoted, warning, type Problem, type Span } from '../../diagnostics/index.js';
import { entriesOf, is, isNumeric } from '../../language/index.js';
import type { Component, Located, Report, ResolvedAttribute } from '../../language/index.js';
import { KIND_MARK, kindOf, RULE_KEYS } from './kinds.js';

const UNIT = /^[kmgt](i?b|i)?$/i;
const UNIT_AHEAD = /\s*([kmgt](?:i?b|i)?)(?=\s*;)/iy;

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
      if (attribute.written === null && UNIT.test(name)) {
        this.refuseUnit(name, nameSpan);
      } else if (keys.includes('priority') && RULE_KEYS.includes(name) && !is('component', attribute.value)) {
        this.warn(attribute, kind, `it takes ${keys.map(quoted).join(', ')}`);
      } else if (!isMemberOrGroup(attribute, kind)) {
        const meant = this.nearestKey(name, kind, keys);
        if (meant !== undefined)
          this.warn(attribute, kind, `did you mean ${quoted(meant)}? If not, tag it \`[sfTemp]\``);
      }
    }
  }

  /** Refuses a number whose unit stands outside quotes, and gives the text meant, so that one slip is one problem. */
  amountMeant({ value, origin: { file, end } }: Located): string | undefined {
    if (!isNumeric(value) || file.text[end] === ';') return undefined;
    UNIT_AHEAD.lastIndex = end;
    const unit = UNIT_AHEAD.exec(file.text)?.[1];
    if (unit === undefined) return undefined;
    this.refuseUnit(unit, { file, start: UNIT_AHEAD.lastIndex - unit.length, end: UNIT_AHEAD.lastIndex });
    return `${typeof value === 'object' ? value.value : value}${unit}`;
  }

  /** Whether a slip has been reported at this place. */
  isAt(span: Span): boolean {
    return this.warned.has(placeKey(span));
  }

  /** `memory 4GiB;` is valid SmartFrog for `memory 4; GiB NULL;`. */
  private refuseUnit(unit: string, span: Span): void {
    const hint = 'put the amount and its unit in quotes, as in "4GiB"';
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
