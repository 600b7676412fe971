import { dirname, relative, resolve } from 'node:path';

export const isRelativePath = (type: string): boolean => /^\.\.?(\/|$)/.test(type);

/** A relative path that was written in `file`, as it would be written in `directory`. */
export function typeFrom(directory: string, type: string, file: string): string {
  if (dirname(file) === directory) return type;
  const path = relative(directory, resolve(dirname(file), type));
  return isRelativePath(path) ? path : `./${path}`;
}
