import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa, execaSync } from 'execa';
import { describe, it } from 'vitest';

const isInstalled = !execaSync('swipl', ['--version'], { reject: false }).failed;

/** Without SWI-Prolog the tests are skipped, or fail if `SF_REQUIRE_PEERS` is 1. */
export function describeWithSwipl(name: string, body: () => void) {
  if (isInstalled || process.env.SF_REQUIRE_PEERS !== '1') return describe.skipIf(!isInstalled)(name, body);
  return describe(name, () => {
    it('needs SWI-Prolog', () => {
      throw new Error('SF_REQUIRE_PEERS is 1, but there is no `swipl`; install swi-prolog-nox');
    });
  });
}

/** Loads a program, which does its work in directives, and gives what it wrote to stdout. An error in it rejects. */
export async function runSwipl(programText: string): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'sf-swipl-'));
  try {
    const file = join(folder, 'program.pl');
    await writeFile(file, `:- encoding(utf8).\n:- set_stream(user_output, encoding(utf8)).\n${programText}\n`);
    const args = ['--quiet', '-f', 'none', '--on-error=status', '-g', 'true', '-t', 'halt', file];
    return (await execa('swipl', args, { stdin: 'ignore', timeout: 100_000, killSignal: 'SIGKILL' })).stdout;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
