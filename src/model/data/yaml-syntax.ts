import type { YAMLError } from 'yaml';
import { error, Failure, positionOf, type Problem, type SourceFile } from '../../diagnostics/index.js';
import { curlyQuotes, emptyFile, noBreakSpace, refuseMergeConflict, tooDeep } from './faults.js';
import { nodeOf, parseWithLibrary } from './yaml-library.js';
import type { YamlNode } from './yaml-node.js';
import { parseQuickly } from './yaml-quick.js';

const INDENT_HINT = 'indent the keys of one mapping equally, and quote text that holds `: `';

/** The one document of a file. Throws a Failure if its syntax is wrong. */
export function parseYaml(file: SourceFile): YamlNode {
  refuseMergeConflict(file);
  return parseQuickly(file.text) ?? parseFully(file);
}

function parseFully(file: SourceFile): YamlNode {
  const { faults, documents } = parseWithLibrary(file.text);
  if (faults.length > 0) throw new Failure(explainAll(file, faults));
  const [first, second] = documents;
  if (!first) throw emptyFile(file);
  if (second) {
    throw Failure.of('the file holds more than one YAML document', {
      span: { file, start: second.start, end: second.start + 3 },
      hint: 'join them into one, with each section once',
    });
  }
  return nodeOf(first.contents);
}

/** After a first slip the parser is lost, so further faults count only where their cause is plain to see. */
function explainAll(file: SourceFile, faults: YAMLError[]): Problem[] {
  const byLine = new Map<number, Problem>();
  const tab = faults.find(({ code }) => code === 'TAB_AS_INDENT');
  for (const fault of tab ? [tab] : faults.sort((a, b) => a.pos[0] - b.pos[0])) {
    if (byLine.size > 0 && fault.code !== 'TAG_RESOLVE_FAILED' && fault.code !== 'BAD_DQ_ESCAPE') continue;
    const { line } = positionOf({ file, start: fault.pos[0], end: fault.pos[1] });
    if (!byLine.has(line)) byLine.set(line, explain(file, fault));
  }
  return [...byLine.values()];
}

function explain(file: SourceFile, { code, message, pos }: YAMLError): Problem {
  const start = Math.min(pos[0], file.text.trimEnd().length);
  const span = { file, start, end: pos[1] };
  const { lineText, column } = positionOf(span);
  const pasted = /[“”„\u00A0]/.exec(lineText);
  if (pasted) {
    const at = start - column + 1 + pasted.index;
    return (pasted[0] === '\u00A0' ? noBreakSpace : curlyQuotes)({ file, start: at, end: at + 1 });
  }
  const cause = `invalid YAML: ${message.charAt(0).toLowerCase()}${message.slice(1)}`;
  switch (code) {
    case 'TAB_AS_INDENT':
      return error('YAML cannot be indented with a tab', { span, hint: 'indent with spaces throughout the file' });
    case 'TAG_RESOLVE_FAILED':
      return error(cause, { span, hint: 'remove the tag, or quote text that starts with `!`' });
    case 'BAD_DQ_ESCAPE':
      return error(cause, { span, hint: 'use single quotes around text with backslashes' });
    case 'BLOCK_AS_IMPLICIT_KEY':
      return error('invalid YAML: a mapping starts within this value', { span, hint: INDENT_HINT });
    case 'MULTILINE_IMPLICIT_KEY':
      return error('invalid YAML: this line has no `key: value`', {
        span,
        hint: 'add the colon, and a space after it',
      });
    case 'RESOURCE_EXHAUSTION':
      throw tooDeep(span);
    default:
      return error(cause, { span, hint: 'check the indentation, brackets and quotes here and on the line before' });
  }
}
