import { createHash } from 'node:crypto';

const PORTABLE = /^[a-z\d]([\w.-]{0,62}[a-z\d])?$/;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/;

/**
 * An ordinary name stays as it is. Any other gets a digest, which keeps it apart from the rest even where the file
 * system ignores case or normalises accents. The result never begins with a dot.
 */
export function folderName(name: string): string {
  if (PORTABLE.test(name) && name === name.toLowerCase() && !WINDOWS_DEVICE.test(name)) return name;
  const readable = name.slice(0, 40).replace(/^-|[^\w-]/g, '_') || '_';
  return `${readable}~${createHash('sha256').update(name, 'utf16le').digest('hex').slice(0, 16)}`;
}
