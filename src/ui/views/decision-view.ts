// A decision of the daemon, as `sf history` shows it.
import { figure } from '../../diagnostics/index.js';
import type { Json } from '../../fleet/index.js';
import type { Decision } from '../../state/leader.js';
import { joined, line, spaces, styled, type Line, type Role } from '../text/line.js';
import { GAP } from '../text/table.js';
import { wrap } from '../text/wrap.js';
import type { Page } from './page.js';

const MOST_PARTS = 3;
const LABEL_WIDTH = 'changes'.length + GAP;

const ROLES: Record<Decision['outcome'], Role> = {
  applied: 'good',
  recovered: 'good',
  unchanged: 'muted',
  dropped: 'plain',
  waiting: 'caution',
  unknown: 'caution',
  conflict: 'caution',
  held: 'caution',
  refused: 'harm',
  failed: 'harm',
};

export function decisionCells({ topic, subject, outcome }: Decision): Line[] {
  return [styled('strong', topic), line(subject), styled(ROLES[outcome], outcome)];
}

const valueOr = (absent: string, value: Json): string => (value === null ? absent : JSON.stringify(value));

/** What the guard saw, the changes and the steps: a line for each kind, or in full, for each part. */
export function decisionDetails(
  { seen = {}, changes = [], steps = [], omitted }: Decision,
  page: Page,
  indent: number,
): Line[] {
  const detail = (label: string, parts: readonly string[], notKept = 0): Line[] => {
    const shown = page.overflows(parts.length, MOST_PARTS + 1) ? parts.slice(0, MOST_PARTS) : parts;
    const rest = parts.length - shown.length + notKept;
    const items = shown.map((part) => line(part));
    if (rest > 0) items.push(styled('muted', `and ${figure(rest)} more${page.full ? ', not kept' : ''}`));
    return (page.full || items.length === 0 ? items : [joined(items, '; ')])
      .flatMap((item) => wrap(item, Math.max(page.width - indent - LABEL_WIDTH, 1)))
      .map((text, index) =>
        line(spaces(indent), styled('muted', (index === 0 ? label : '').padEnd(LABEL_WIDTH)), text),
      );
  };
  const readings = Object.entries(seen).map(([name, value]) => `${name} = ${valueOr('unknown', value)}`);
  const edits = changes.map(
    ({ attribute, from, to }) => `${attribute} ${valueOr('unset', from)} → ${valueOr('unset', to)}`,
  );
  return [
    ...detail('saw', readings, omitted?.seen),
    ...detail('changes', edits, omitted?.changes),
    ...detail('steps', steps, omitted?.steps),
  ];
}
