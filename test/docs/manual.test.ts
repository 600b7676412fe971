import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { commands } from '../../src/commands/index.js';
import { exampleProject, project, ROOT } from '../support/project.js';

const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const argumentsOf = (line) => line.split(' ').slice(line.split(' ').indexOf('sf') + 1);

function blocks(language) {
  const found = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/^```(\w+)\n([^]*?)^```$/gm)]
      .filter((match) => match[1] === language)
      .map((match) => [page, match[2]]),
  );
  if (found.length === 0) throw new Error(`no page has a ${language} block`);
  return found;
}

test.each(blocks('yaml'))('%s: model %# has a plan and no warning', async (_, text) => {
  expect(await project({ 'fleet.yaml': text }).sf('plan')).toMatchObject({ exitCode: 0, stderr: '' });
});

test.each(blocks('sf'))('%s: description %# evaluates', async (_, text) => {
  const command = text.includes('extends Fleet') ? 'plan' : 'eval';
  expect(await project({ 'fleet.sf': text }).sf(command, 'fleet.sf')).toMatchObject({ exitCode: 0, stderr: '' });
});

test.each(blocks('sh'))('%s: script %# runs', async (_, text) => {
  const { sf } = project();
  for (const line of text.trim().split('\n'))
    expect(await sf(...argumentsOf(line))).toMatchObject({ exitCode: 0, stderr: '' });
});

test.each(blocks('console'))('%s: transcript %# is what the applied example prints', async (_, text) => {
  const { ok, run } = exampleProject();
  const [command, ...printed] = text.trim().split('\n');
  await ok('apply', '-y');
  expect((await run(argumentsOf(command), { all: true })).all.trim()).toBe(printed.join('\n'));
});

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
