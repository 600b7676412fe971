import { didYouMean, listed, quoted, type Note } from '../../diagnostics/index.js';
import { failed } from '../link/failed.js';
import type { Report } from '../report.js';
import { isAnonymous, pathOf, type Attribute, type Component, type ResolvedAttribute } from '../tree/component.js';
import { bodyOf } from '../tree/expression.js';
import { writtenAround } from '../tree/lineage.js';
import { is, TYPE_NAMES, typeName, type Outcome } from '../tree/value.js';
import { PHASE, phaseOf } from './assertions.js';
import { functionNamedBy, SCHEMA, SCHEMA_ENTRY } from './forms.js';
import { argumentsOf, originNotes, type Builtin, type Invocation } from './invocation.js';
import { CLASS_NAMES, isInstance, typesOfClass } from './java-classes.js';

const BINDINGS = ['anyBinding', 'eager', 'lazy'];
const NOT_ENTRIES = ['sfSchemaDescription', PHASE];

/** The component that the schema around an entry describes. */
function describedBy({ parent: schema }: Component): Component | undefined {
  return schema && functionNamedBy(schema) === SCHEMA ? schema.parent : undefined;
}

/** One entry of a schema, with its parameters evaluated. */
class Entry {
  private readonly name: string;
  private readonly classes: readonly string[];

  constructor(
    private readonly call: Invocation,
    private readonly described: Component,
  ) {
    this.name = call.scope.name;
    const given = this.parameter('class');
    const items = given && is('vector', given.value) ? given.value.items : [given ?? { value: 'anyClass' }];
    this.classes = items.flatMap(({ value }) => (typeof value === 'string' ? value : []));
    if (given && this.classes.length < items.length) call.mismatch(given, 'a class name, or a vector of them');
  }

  check(): Outcome {
    const { call, classes } = this;
    const [optional, binding] = [this.parameter('optional'), this.parameter('binding')];
    const bound = binding ? call.oneOf(binding, BINDINGS) : 'anyBinding';
    const mayBeAbsent = optional !== undefined && call.boolean(optional);
    const subject = call.all.find(({ owner }) => owner === this.described);
    if (!subject) return mayBeAbsent || this.absent();

    const { value } = subject;
    const fits = classes.some((name) => isInstance(value, name));
    if (is('deferred', value))
      return bound !== 'eager' || fits || this.unfit(subject, 'must not be lazy', 'give the value, or a plain link');
    if (bound === 'lazy') return this.unfit(subject, 'must be a lazy link', 'write `LAZY` and a path');
    return fits || this.mistyped(subject);
  }

  /** The attribute that is described may have the name of a parameter. */
  private parameter(name: string): ResolvedAttribute | undefined {
    return this.call.all.find(({ key, owner }) => key === name && owner === this.call.scope);
  }

  private get declaration(): Note {
    const description = this.parameter('description')?.value;
    const meaning = typeof description === 'string' && description.trim() !== '' ? `, as "${description.trim()}"` : '';
    return { message: `the schema describes it here${meaning}`, span: this.call.scope.span };
  }

  private absent(): Outcome {
    const { described, name } = this;
    const { component, path } = writtenAround(described, name);
    const fullName = path.join(':');
    return failed({
      message: `${quoted(pathOf(component))} lacks ${quoted(fullName)}, which its schema requires`,
      span: component.span,
      explain: () => {
        const slip = described.attributes.find(({ key }) => didYouMean(key, [name]) !== undefined);
        const add = `give it a value in ${quoted(component.name)}: ${quoted(`${fullName} VALUE;`)}`;
        return { notes: [this.declaration], hint: slip ? `is ${quoted(slip.key)} a misspelling of it?` : add };
      },
    });
  }

  private mistyped(subject: ResolvedAttribute): Outcome {
    const wanted = this.classes.flatMap((name) => {
      const types = typesOfClass(name);
      return types.length > 0 ? types.map((type) => TYPE_NAMES[type]) : `of class ${quoted(name)}`;
    });
    const choices = listed([...new Set(wanted)], { joiner: 'or' }) || 'of one of no classes';
    const unknown = this.classes.find((name) => typesOfClass(name).length === 0);
    const hint =
      unknown === undefined
        ? 'change the value, or the schema'
        : (didYouMean(unknown, CLASS_NAMES) ?? 'only a `LAZY` link can stand for a Java object');
    return this.unfit(subject, `must be ${choices}, but is ${typeName(subject.value)}`, hint);
  }

  private unfit(subject: ResolvedAttribute, demand: string, hint: string): Outcome {
    return failed({
      message: `${quoted(this.name)} ${demand}`,
      span: subject.declared.valueSpan,
      about: subject,
      explain: () => ({ notes: [...originNotes(subject), this.declaration], hint }),
    });
  }
}

function checkEntry(call: Invocation): Outcome {
  const described = describedBy(call.scope);
  if (described) return new Entry(call, described).check();
  const hint = 'put it in an attribute that extends `Schema`';
  return failed({
    message: 'this schema entry stands outside a schema',
    span: call.scope.span,
    explain: () => ({ hint }),
  });
}

/** Each entry is a call of its own, so a schema that is not met has failed before this. */
function passSchema(call: Invocation): true {
  phaseOf(call);
  return true;
}

export const SCHEMAS = {
  [SCHEMA]: { apply: passSchema, whenLazy: passSchema },
  [SCHEMA_ENTRY]: {
    needs: (scope) => [...argumentsOf(scope), ...[describedBy(scope)?.find(scope.name) ?? []].flat()],
    apply: checkEntry,
    whenLazy: checkEntry,
  },
} satisfies Record<string, Builtin>;

function isEntry({ written, declared }: Attribute): boolean {
  if (!is('component', written)) return false;
  return written.damaged || (functionNamedBy(written) === SCHEMA_ENTRY && !isAnonymous(declared));
}

/** The function phase: a schema must hold only entries, even one that is never used. */
export function checkSchemaShapes(root: Component, report: Report): void {
  const waiting = [root];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    if (functionNamedBy(next) !== SCHEMA) {
      const { attributes } = next;
      for (let index = attributes.length - 1; index >= 0; index--) {
        const body = bodyOf(attributes[index]?.written ?? null);
        if (body && body.attributes.length > 0) waiting.push(body);
      }
      continue;
    }
    for (const attribute of argumentsOf(next)) {
      const { name, nameSpan } = attribute.declared;
      if (isEntry(attribute) || NOT_ENTRIES.includes(name)) continue;
      const hint = `write ${quoted(`${name === '--' ? 'NAME' : name} extends Compulsory;`)}, or extend \`Optional\`, \`Integer\` or the like`;
      report.add({
        message: `${quoted(name)} is not a schema entry`,
        span: nameSpan,
        about: attribute,
        explain: () => ({ hint }),
      });
      next.damaged = true;
    }
  }
}
