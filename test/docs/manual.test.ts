import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { commands } from '../../src/commands/index.js';
import { exampleProject, project, ROOT } from '../support/project.js';
import { argumentsOf, blocks, hasFiles, PAGES, textOf } from './pages.js';

test.each(blocks('yaml'))('%s: model %# has a plan and no warning', async (_, text) => {
  // The hosts in a libvirt model do not exist.
  const command = text.includes('type: libvirt') ? 'validate' : 'plan';
  expect(await project({ 'fleet.yaml': text }).sf(command)).toMatchObject({ exitCode: 0, stderr: '' });
});

test.each(blocks('sh'))('%s: script %# runs', async (_, text) => {
  const { sf } = project();
  for (const line of text.trim().split('\n'))
    expect(await sf(...argumentsOf(line))).toMatchObject({ exitCode: 0, stderr: '' });
});

test.each(blocks('console', (_, page) => !hasFiles(page)))(
  '%s: transcript %# is what the applied example prints',
  async (_, text) => {
    const { ok, run } = exampleProject();
    const [command, ...printed] = text.trim().split('\n');
    await ok('apply', '-y');
    expect((await run(argumentsOf(command), { all: true })).all.trim()).toBe(printed.join('\n'));
  },
);

test('the examples in the help run', async () => {
  for (const command of Object.values(commands)) {
    const { ok, sf, write } = project();
    if (command !== commands.init) {
      await ok('init', '--template', 'sf');
      write('fleet.yaml', 'vms: {}');
      write('snapshot.json', '{ "vms": {} }');
    }
    for (const { command: line } of command.examples) {
      const asks = 'auto-approve' in command.flags && !line.includes('-y');
      expect(await sf(...argumentsOf(line.replace(/ >.*/, '')), ...(asks ? ['-y'] : []))).toMatchObject({
        exitCode: 0,
      });
    }
  }
});

test('every command and flag is in the manual', () => {
  const page = textOf('docs/commands.md');
  for (const [name, { flags }] of Object.entries(commands)) {
    expect(page).toContain(`| \`${name} `);
    for (const flag of Object.keys(flags)) expect(page).toContain(`--${flag}`);
  }
});

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const broken = [...textOf(page).matchAll(/\]\(([^)#:]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    if (!existsSync(join(ROOT, target))) return true;
    return anchor && !new RegExp(`^#+ ${anchor.replaceAll('-', '\\W+')}$`, 'im').test(textOf(target));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
