import { line, styled, type Line, type Role } from '../text/line.js';

/** A bar is empty or full only when the share really is. */
function cellsFor(share: number, width: number): number {
  if (share <= 0) return 0;
  return share >= 1 ? width : Math.min(width - 1, Math.max(1, Math.round(share * width)));
}

/** Filled to `share`; what lies beyond `earlier` stands out as a gain. */
export function bar(share: number, width: number, role: Role, earlier = share): Line {
  const filled = cellsFor(share, width);
  const kept = Math.min(filled, cellsFor(earlier, width));
  return line(
    styled(role, '█'.repeat(kept)),
    styled(role === 'harm' ? role : 'good', '█'.repeat(filled - kept)),
    styled('muted', '░'.repeat(width - filled)),
  );
}
