import { quoted, type Note, type SourceFile, type Span } from '../../diagnostics/index.js';
import { checkNesting } from '../limits.js';
import { ANONYMOUS, Attribute, Component, HIDDEN, NO_TAGS } from '../tree/component.js';
import { isConstant, type Expression, type Link, type Step } from '../tree/expression.js';
import { isNumeric } from '../tree/value.js';
import { Abandoned, Cursor } from './cursor.js';
import { define } from './define.js';
import { parsePath, startsPath } from './parse-path.js';
import { ValueParser } from './parse-values.js';
import type { Parsing } from './parsing.js';
import { explainMissingName, misalignedBraces, misspeltTag, nameTouchingNumber } from './slips.js';
import { DIRECTIVES, KEYWORDS, NO_COLON, type Token } from './tokens.js';

const NAMES: ReadonlySet<Token> = new Set(['word', 'string', '--']);

/** The grammar of files, attributes and components. */
export class AttributeParser {
  readonly cursor: Cursor;
  readonly values: ValueParser;
  private misaligned: Note | undefined = undefined;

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
      this.unbalanced('this `}` closes nothing', cursor.span(), 'remove it, or add the `{` that is missing');
      cursor.advance();
      this.items(into);
    }
  }

  body(into: Component): void {
    const { cursor, parsing } = this;
    const opener = cursor.span();
    checkNesting(++parsing.depth, into.span);
    cursor.expect('{');
    this.items(into);
    if (cursor.sees('}')) this.misaligned ??= misalignedBraces(opener, cursor.span());
    if (!cursor.accept('}')) this.unbalanced('this `{` is never closed', opener, 'add the `}` that is missing');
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
    // The copy has no spare room, as with a path's steps.
    if (bases.length > 0) component.bases = bases.slice();
    return component;
  }

  private items(into: Component): void {
    const { cursor } = this;
    let unended: Attribute | undefined;
    const item = (): void => {
      const before = unended;
      unended = undefined;
      if (DIRECTIVES.has(cursor.token)) this.include(into);
      else unended = this.attribute(into, before);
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
  private unbalanced(message: string, span: Span, hint: string): void {
    const { file, report } = this.cursor;
    if (report.problems.some((each) => each.severity === 'error' && each.span?.file === file)) return;
    report.add({ message, span, explain: () => ({ notes: this.misaligned && [this.misaligned], hint }) });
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
      const span = cursor.span();
      const tag = cursor.name('a tag or `]`');
      const slip = misspeltTag(tag, span);
      if (slip) cursor.report.problems.push(slip);
      tags.push(tag);
      cursor.accept(',');
    }
    return tags;
  }

  /** Gives the attribute if no `;` ends it, to be passed as `unended` with the next. */
  private attribute(owner: Component, unended: Attribute | undefined): Attribute | undefined {
    const { cursor, parsing } = this;
    const tags = this.tags();
    let target: Step[] | undefined;
    let { token } = cursor;
    let nameSpan = cursor.span();
    let name = this.attributeName(tags === NO_TAGS ? unended : undefined);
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
    const declared = { name, key, nameSpan, valueSpan, target, home: owner, imported: false };
    const attribute = new Attribute(owner, declared, tags, written);
    define(parsing, attribute);
    if (cursor.sees('word') && cursor.start === valueSpan.end && isConstant(written) && isNumeric(written))
      cursor.report.problems.push(nameTouchingNumber(cursor.text, cursor.span()));
    return cursor.sees(';') ? undefined : attribute;
  }

  /** After a `:`. A keyword that touches it is more likely meant as a name. */
  private seesValue(): boolean {
    const { token, start, previousEnd } = this.cursor;
    if (NAMES.has(token)) return false;
    return !KEYWORDS.has(token) || token === 'true' || token === 'false' || start > previousEnd;
  }

  private attributeName(unended?: Attribute): string {
    const { cursor } = this;
    const { token, text, report } = cursor;
    if (cursor.accept('--')) return ANONYMOUS;
    if (token !== 'word' && token !== 'string') cursor.fail("an attribute's name", explainMissingName(token, unended));
    if (text.startsWith(HIDDEN)) report.error('a name cannot start with NUL', cursor.span(), 'remove the `\\000`');
    if (text.startsWith('phase.'))
      report.error(`${quoted(text)} would run Java code, which is not supported`, cursor.span(), 'remove it');
    cursor.advance();
    return text;
  }
}
