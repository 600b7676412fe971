import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, it } from 'vitest';

export function onPath(program: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, program))
    .find(existsSync);
}

/** Without the program the tests are skipped, or fail if `SF_REQUIRE_PEERS` is 1. */
export function describeWith(program: string, name: string, body: () => void) {
  if (onPath(program) || process.env.SF_REQUIRE_PEERS !== '1') return describe.skipIf(!onPath(program))(name, body);
  return describe(name, () => {
    it(`needs ${program}`, () => {
      throw new Error(`SF_REQUIRE_PEERS is 1, but there is no \`${program}\` on the PATH`);
    });
  });
}
