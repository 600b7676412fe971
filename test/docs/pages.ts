import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/project.js';

export const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];
export const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
export const argumentsOf = (line) => line.split(' ').slice(line.split(' ').indexOf('sf') + 1);

/** Each code block of a language that is `wanted`, as its page and its text. */
export function blocks(language, wanted: (text: string, page: string) => unknown = () => true) {
  const found = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/^```(\w+)\n([^]*?)^```$/gm)]
      .filter((match) => match[1] === language && wanted(match[2], page))
      .map((match) => [page, match[2]]),
  );
  if (found.length === 0) throw new Error(`no page has such a ${language} block`);
  return found;
}

/** A description that starts with a comment such as `// shop.sf` is a file for the transcripts on its page. */
export const fileNameOf = (text) => /^(?:\/\/|%) (\S+\.(?:sf|ecl))\n/.exec(text)?.[1];
export const hasFiles = (page) => /^```sf\n\/\/ \S+\.sf$/m.test(textOf(page));
