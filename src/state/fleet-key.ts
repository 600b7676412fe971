import { createHash } from 'node:crypto';

/** A short ASCII name for a fleet: safe in any database, and on every file system, including those that ignore case. */
export function fleetKey(fleet: string): string {
  if (/^(?!(con|prn|aux|nul|com\d|lpt\d)$)[a-z\d][a-z\d_-]{0,63}$/.test(fleet)) return fleet;
  const digest = createHash('sha256').update(fleet, 'utf16le').digest('hex');
  return `${fleet.replace(/^-|[^\w-]/g, '_').slice(0, 40) || '_'}~${digest.slice(0, 16)}`;
}
