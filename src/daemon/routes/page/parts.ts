import { figure } from '../../../diagnostics/index.js';
import type { Seen } from '../../../fleet/index.js';
import { seenTexts } from '../../../ui/daemon/facts.js';
import type { Role } from '../../../ui/text/line.js';
import { moment as momentText } from '../../../ui/views/phrases.js';
import { tag, type Content, type Markup } from './markup.js';

const ROWS_AT_FIRST = 12;
const MOST_ROWS = 2000;
const MOST_CHIPS = 12;

export const pill = (tone: Role, text: string): Markup => tag(`span.pill.${tone}`, text);
export const aside = (text: string | undefined): Content => text !== undefined && tag('div.aside', text);

/** In UTC, like the log and the history. */
export const moment = (time: string): Markup => tag('time', momentText(time), { datetime: time });

export function chips(label: string, texts: readonly string[]): Content {
  const rest = texts.length - MOST_CHIPS;
  const shown = texts.slice(0, MOST_CHIPS).map((text) => tag('code', text));
  return texts.length > 0 && tag('div.chips', [label, shown, rest > 0 && `and ${figure(rest)} more`]);
}

export const saw = (seen: Seen | undefined): Content => chips('saw', seenTexts(seen));

interface Listing<Item> {
  readonly id: string;
  readonly title: string;
  readonly summary?: string;
  /** Said if there is no item. Without it, the section is then hidden. */
  readonly none?: string;
  readonly headings: readonly string[];
  readonly cells: (item: Item) => readonly Content[];
}

/** A table of the first items, with the others folded away. */
export function section<Item>(items: readonly Item[], listing: Listing<Item>): Markup {
  const { id, title, summary, none, headings, cells } = listing;
  const row = (name: string, contents: readonly Content[]): Markup =>
    tag(
      'tr',
      contents.map((each) => tag(name, each)),
    );
  const table = (some: readonly Item[]): Markup =>
    tag('table', [
      tag('thead', row('th', headings)),
      tag(
        'tbody',
        some.map((item) => row('td', cells(item))),
      ),
    ]);
  const folded = items.slice(ROWS_AT_FIRST, MOST_ROWS);
  const beyond = items.length - MOST_ROWS;
  const content = [
    tag('h2', [title, ' ', tag('small', summary)]),
    items.length > 0 ? table(items.slice(0, ROWS_AT_FIRST)) : tag('p.aside', none),
    folded.length > 0 &&
      tag('details', [
        tag('summary', `${figure(items.length - ROWS_AT_FIRST)} more`),
        table(folded),
        beyond > 0 && tag('p.aside', `/status has the other ${figure(beyond)}.`),
      ]),
  ];
  return tag('section', content, items.length === 0 && none === undefined ? { id, hidden: '' } : { id });
}
