import { printable } from '../../../diagnostics/index.js';

/** Text that is HTML already. Anything else is escaped as it enters some. */
export class Markup {
  constructor(readonly source: string) {}
}

/** `false` and undefined are left out. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === false || content === undefined) return '';
  if (typeof content === 'object') return content.map(sourceOf).join('');
  return printable(String(content)).replace(/[&<>"']/g, (each) => `&#${each.charCodeAt(0)};`);
}

type Attributes = Readonly<Record<string, string | number>>;

/** `selector` is a tag with any classes, such as `span.pill.good`. It is ours, and never a user's text. */
export function tag(selector: string, content: Content = [], attributes: Attributes = {}): Markup {
  const [name = '', ...classes] = selector.split('.');
  const pairs = Object.entries(classes.length > 0 ? { class: classes.join(' '), ...attributes } : attributes);
  const written = pairs.map(([key, value]) => ` ${key}="${sourceOf(value)}"`).join('');
  return new Markup(`<${name}${written}>${sourceOf(content)}</${name}>`);
}
