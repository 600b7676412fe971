// What can be wrong with a file in either format.
import { error, Failure, quoted, type Problem, type SourceFile, type Span } from '../../diagnostics/index.js';

export const MAX_DEPTH = 100;
export const CURLY_QUOTE = /^[“”„‘’]/;

export function tooDeep(span: Span): Failure {
  return Failure.of(`the nesting is deeper than the limit of ${MAX_DEPTH} levels`, { span, hint: 'flatten it' });
}

export function emptyFile(file: SourceFile): Failure {
  return Failure.of('the file is empty', {
    span: { file, start: 0, end: 0 },
    hint: 'if it was cut off, restore it; if there are no VMs, say so with `{ "vms": {} }`',
  });
}

export function curlyQuotes(span: Span): Problem {
  return error('curly quotes do not quote text', { span, hint: 'use straight quotes (")' });
}

export function noBreakSpace(span: Span): Problem {
  return error('this is a no-break space, as pasted from a web page', { span, hint: 'use ordinary spaces' });
}

export function duplicateKey(key: string, span: Span, first: Span): Problem {
  return error(`duplicate key ${quoted(key)}`, {
    span,
    notes: [{ message: 'it is first given here', span: first }],
    hint: 'rename or remove one of them, or join the two',
  });
}

export function refuseMergeConflict(file: SourceFile): void {
  const marker = /^(?:<{7}|={7}|>{7})(?= |$)/m.exec(file.text);
  if (!marker) return;
  throw Failure.of('the file has a merge-conflict marker', {
    span: { file, start: marker.index, end: marker.index + marker[0].length },
    hint: 'finish the merge: keep one side and remove the marker lines',
  });
}
