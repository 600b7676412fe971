import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { expect, test } from 'vitest';
import { FORM_FUNCTIONS } from '../../src/language/functions/forms.js';
import { CLASS_NAMES } from '../../src/language/functions/java-classes.js';
import { printText, resolveDescription } from '../../src/language/index.js';
import { LIMITS } from '../../src/language/limits.js';
import { LOGIC_LIMITS } from '../../src/logic/index.js';
import { OPTIONS } from '../language/evaluate.js';
import { project, ROOT } from '../support/project.js';
import { argumentsOf, blocks, fileNameOf, hasFiles, textOf } from './pages.js';

const LIBRARY = join(ROOT, 'templates/lib');
const isFleet = (text) => text.includes('extends Fleet');
const filesOn = (page) =>
  [...blocks('sf', fileNameOf), ...blocks('prolog', fileNameOf)].flatMap(([at, text]) => (at === page ? text : []));

/** What `sf eval` prints. No library is added, so an example must include what it needs. */
function printed(text) {
  const { config, problems } = resolveDescription({ path: '/model/main.sf', text }, OPTIONS);
  expect(problems.map(({ message }) => message)).toEqual([]);
  return printText(config);
}

/** The attributes of `sfConfig`, each as its name and the lines that follow. */
const attributesIn = (text) =>
  [...text.slice(text.indexOf('sfConfig')).matchAll(/^ {2}(\w+) (.*(?:\n(?: {3}| {2}}| {2}END).*)*)/gm)].map(
    ([, name, rest]) => [name, rest],
  );

const onOneLine = (value) => value.replace(/^extends |;$/g, '').replace(/\n */g, ' ');

test.each(blocks('sf', (text) => !fileNameOf(text) && !isFleet(text)))(
  '%s: description %# gives the values that it shows, in text that parses back',
  (_, text) => {
    const shown = attributesIn(text).flatMap(([name, rest]) =>
      [...rest.matchAll(/\/\/ → (.*)/g)].map(([, value]) => [name, value]),
    );
    expect(shown).toHaveLength(text.split('→').length - 1);
    const output = printed(text);
    const values = Object.fromEntries(attributesIn(output).map(([name, value]) => [name, onOneLine(value)]));
    expect(shown.map(([name]) => [name, values[name]])).toEqual(shown);
    expect(printed(output)).toBe(output);
  },
);

test.each(blocks('sf', (text) => !fileNameOf(text) && isFleet(text)))('%s: fleet %# has a plan', async (_, text) => {
  expect(await project({ 'fleet.sf': text }).sf('plan')).toMatchObject({ exitCode: 0, stderr: '' });
});

test.each(blocks('console', (_, page) => hasFiles(page)))(
  '%s: transcript %# is what the files on the page give',
  async (page, text) => {
    const { run } = project(Object.fromEntries(filesOn(page).map((file) => [fileNameOf(file), file])));
    const [command, ...lines] = text.trim().split('\n');
    expect((await run(argumentsOf(command), { all: true })).all.trim()).toBe(lines.join('\n'));
  },
);

test.each(blocks('sf', fileNameOf))('%s: file %# is used by a transcript or an include', (page, text) => {
  expect(textOf(page)).toMatch(new RegExp(`^(\\$ sf \\w+ |#include ")${fileNameOf(text)}`, 'm'));
});

const REFERENCE = ['functions', 'fleet-in-smartfrog', 'constraints', 'aggregation'];

const missingFromReference = (words) => {
  const page = REFERENCE.map((name) => textOf(`docs/${name}.md`))
    .join('')
    .replaceAll('\\|', '|');
  return words.filter((word) => !page.includes(`\`${word}\``));
};

test.each(readdirSync(LIBRARY, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.sf')))(
  'the reference has %s, and every name in it',
  (file) => {
    const path = `/${file.replaceAll(sep, '/')}`;
    const names = readFileSync(join(LIBRARY, file), 'utf8').match(/^\w+/gm) ?? [];
    expect(missingFromReference([path, ...names])).toEqual([]);
  },
);

test('the reference has every operator and class name', () => {
  const operators = [...FORM_FUNCTIONS.keys()].map((form) => (form === '[' ? '[a, b]' : form));
  expect(missingFromReference([...operators, ...CLASS_NAMES])).toEqual([]);
});

test('the guide has every limit', () => {
  const { attributesPerCharacter, solutions, ...counts } = LIMITS;
  for (const count of [solutions, LOGIC_LIMITS.steps])
    expect(textOf('docs/constraints.md').split('## Limits')[1]).toContain(`| ${count.toLocaleString('en')} `);
  const section = textOf('docs/language.md').split('## Limits')[1];
  for (const count of Object.values(counts)) expect(section).toContain(`| ${count.toLocaleString('en')} `);
  expect(section).toContain(`one for every ${1 / attributesPerCharacter} characters`);
});
