import { line, styled, type Line } from '../text/line.js';

export function questionLine(question: string): Line {
  return line(styled('strong', question), styled('muted', ' [y/N]'));
}
