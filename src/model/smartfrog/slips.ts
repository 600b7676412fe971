import { nearest, quoted, warning } from '../../diagnostics/index.js';
import { entriesOf, is, type Component, type Report, type ResolvedAttribute } from '../../language/index.js';
import { kindOf, RULE_KEYS } from './kinds.js';

const UNIT = /^[kmgt](i?b|i)?$/i;

/** Extra attributes are normal in SmartFrog. This finds those that were most likely meant as something else. */
export class Slips {
  /** By place rather than by declaration, because a file that is included twice is parsed twice. */
  private readonly warned = new Set<string>();
  private readonly nearestKeys = new Map<string, string | undefined>();

  constructor(private readonly report: Report) {}

  check(component: Component, keys: readonly string[]): void {
    const kind = kindOf(component) ?? '';
    for (const attribute of entriesOf(component)) {
      const { name, imported, nameSpan } = attribute.declared;
      if (imported || keys.includes(name)) continue;
      if (attribute.written === null && UNIT.test(name)) {
        // `memory 4GiB;` is valid SmartFrog for `memory 4; GiB NULL;`.
        this.report.error(
          `${quoted(name)} is read as an attribute, not as a unit`,
          nameSpan,
          `put the amount and its unit in quotes, as in "4GiB"`,
        );
      } else if (keys.includes('priority') && RULE_KEYS.includes(name) && !is('component', attribute.value)) {
        this.warn(attribute, kind, `it takes ${keys.map(quoted).join(', ')}`);
      } else if (!isMemberOrGroup(attribute, kind)) {
        const meant = this.nearestKey(name, kind, keys);
        if (meant !== undefined)
          this.warn(attribute, kind, `did you mean ${quoted(meant)}? If not, tag it \`[sfTemp]\``);
      }
    }
  }

  private nearestKey(name: string, kind: string, keys: readonly string[]): string | undefined {
    const question = `${kind} ${name}`;
    if (!this.nearestKeys.has(question)) this.nearestKeys.set(question, nearest(name, keys));
    return this.nearestKeys.get(question);
  }

  private warn({ declared: { name, nameSpan: span } }: ResolvedAttribute, kind: string, hint: string): void {
    const place = `${span.file.path}:${span.start}`;
    if (this.warned.has(place)) return;
    this.warned.add(place);
    this.report.problems.push(warning(`${quoted(name)} means nothing to a ${quoted(kind)}`, { span, hint }));
  }
}

/** The user is free to name these. */
function isMemberOrGroup({ written, value }: ResolvedAttribute, ownerKind: string): boolean {
  if (!is('component', value)) return false;
  return ownerKind === 'Fleet' || (written === value && kindOf(value) !== undefined);
}
