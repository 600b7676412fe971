import { quoted, type SourceFile } from '../../diagnostics/index.js';
import { checkNesting } from '../limits.js';
import { ANONYMOUS, Attribute, Component, HIDDEN, NO_TAGS } from '../tree/component.js';
import type { Expression, Link, Step } from '../tree/expression.js';
import { Abandoned, Cursor } from './cursor.js';
import { define } from './define.js';
import { parsePath, startsPath } from './parse-path.js';
import { ValueParser } from './parse-values.js';
import type { Parsing } from './parsing.js';
import { KEYWORDS, NO_COLON, OPERATORS, type Token } from './tokens.js';

const NAMES: ReadonlySet<Token> = new Set(['word', 'string', '--']);

function adviseOnName(found: Token): string | undefined {
  if (OPERATORS.has(found)) return `an operation needs brackets: ${quoted(`(a ${found} b)`)}`;
  if (found === ',') return 'attributes are separated by `;`, and a vector is written `[a, b]`';
  if (found === 'extends') return 'write a name before it';
  return KEYWORDS.has(found) ? `a keyword can be a name only in quotes: "${found}"` : undefined;
}

/** The grammar of files, attributes and components. */
export class AttributeParser {
  readonly cursor: Cursor;
  readonly values: ValueParser;

  constructor(
    file: SourceFile,
    private readonly parsing: Parsing,
  ) {
    this.cursor = new Cursor(file, parsing.report, parsing.words);
    this.values = new ValueParser(this.cursor, parsing, this);
  }

  file(into: Component): void {
    const { cursor } = this;
    if (cursor.accept('extends')) this.recovering(() => this.body(into));
    this.items(into);
    while (!cursor.sees('end')) {
      this.unbalanced('this `}` closes nothing', cursor.start, 'remove it, or add the `{` that is missing');
      cursor.advance();
      this.items(into);
    }
  }

  body(into: Component): void {
    const { cursor, parsing } = this;
    const { start } = cursor;
    checkNesting(++parsing.depth, into.span);
    cursor.expect('{');
    this.items(into);
    if (!cursor.accept('}')) this.unbalanced('this `{` is never closed', start, 'add the `}` that is missing');
    parsing.depth--;
  }

  /** What follows `extends`, into a component that has no attributes yet. */
  component(component: Component): Component {
    const { cursor } = this;
    component.undeployed = cursor.accept('DATA') || cursor.accept('LAZY');
    const bases: (Link | Component)[] = [];
    const inlineBody = (): void => {
      // A body is read straight into the component, and moved out in the rare case that another base follows.
      this.body(component);
      if (!cursor.sees(',') && !cursor.sees('{')) return;
      const body = new Component(component, component.name, component.span);
      body.setAttributes([...component.attributes]);
      component.setAttributes([]);
      bases.push(body);
    };
    do {
      if (cursor.sees('{')) inlineBody();
      else if (startsPath(cursor.token)) bases.push(parsePath(cursor));
      else if (!cursor.accept('NULL')) cursor.fail('a prototype or `{`');
    } while (cursor.accept(','));
    if (cursor.sees('{')) this.body(component);
    if (bases.length > 0) component.bases = bases.slice();
    return component;
  }

  private items(into: Component): void {
    const { cursor } = this;
    const item = (): void => {
      const { token } = cursor;
      if (token === '#include' || token === '#include?' || token === '#codebase') this.include(into);
      else this.attribute(into);
    };
    while (!cursor.sees('}') && !cursor.sees('end')) if (!cursor.accept(';')) this.recovering(item);
  }

  private recovering(parse: () => void): void {
    const { depth } = this.parsing;
    try {
      parse();
    } catch (thrown) {
      if (!(thrown instanceof Abandoned)) throw thrown;
      this.parsing.depth = depth;
      this.cursor.recover();
    }
  }

  /** Recovery may have skipped a brace, so this is only worth saying as the file's first error. */
  private unbalanced(message: string, start: number, hint: string): void {
    const { file, report } = this.cursor;
    if (report.problems.some(({ severity, span }) => severity === 'error' && span?.file === file)) return;
    report.error(message, { file, start, end: start + 1 }, hint);
  }

  private include(into: Component): void {
    const { cursor } = this;
    // A codebase is a URL to load from. Nothing is ever fetched, so the file must be found here.
    if (cursor.accept('#codebase')) cursor.expect('string');
    const optional = cursor.accept('#include?');
    if (!optional) cursor.expect('#include');
    if (!cursor.sees('string')) cursor.fail('a path in double quotes');
    this.parsing.include({ path: cursor.text, span: cursor.span(), optional, into });
    cursor.advance();
  }

  private tags(): readonly string[] {
    const { cursor } = this;
    if (!cursor.accept('[')) return NO_TAGS;
    const tags: string[] = [];
    while (!cursor.accept(']')) {
      tags.push(cursor.name('a tag or `]`'));
      cursor.accept(',');
    }
    return tags;
  }

  private attribute(owner: Component): void {
    const { cursor, parsing } = this;
    const tags = this.tags();
    let target: Step[] | undefined;
    let { token } = cursor;
    let nameSpan = cursor.span();
    let name = this.attributeName();
    while (token === 'word' && cursor.accept(':')) {
      (target ??= []).push({ kind: 'HERE', name, ...nameSpan });
      parsing.hasPlacements = true;
      parsing.words.of(name).inPath = true;
      if (this.seesValue()) cursor.fail("an attribute's name", NO_COLON);
      [token, nameSpan, name] = [cursor.token, cursor.span(), this.attributeName()];
    }

    const { start } = cursor;
    let written: Expression = null;
    let valueSpan = nameSpan;
    if (cursor.accept('extends')) written = this.component(new Component(owner, name, nameSpan));
    else if (!cursor.sees(';')) {
      written = this.values.value(owner, name);
      valueSpan = cursor.spanFrom(start);
    }
    const key = token === '--' ? parsing.freshKey() : name;
    define(
      parsing,
      new Attribute(owner, { name, key, nameSpan, valueSpan, target, home: owner, imported: false }, tags, written),
    );
  }

  /** After a `:`. A keyword that touches it is more likely meant as a name. */
  private seesValue(): boolean {
    const { token, start, previousEnd } = this.cursor;
    if (NAMES.has(token)) return false;
    return !KEYWORDS.has(token) || token === 'true' || token === 'false' || start > previousEnd;
  }

  private attributeName(): string {
    const { cursor } = this;
    const { token, text, report } = cursor;
    if (cursor.accept('--')) return ANONYMOUS;
    if (token !== 'word' && token !== 'string') cursor.fail("an attribute's name", adviseOnName(token));
    if (text.startsWith(HIDDEN)) report.error('a name cannot start with NUL', cursor.span(), 'remove the `\\000`');
    if (text.startsWith('phase.'))
      report.error(`${quoted(text)} would run Java code, which is not supported`, cursor.span(), 'remove it');
    cursor.advance();
    return text;
  }
}
