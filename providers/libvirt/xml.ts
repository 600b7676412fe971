// A domain's XML is edited as a tree, so that all that sf knows nothing of stays as it is.
import { DOMImplementation, DOMParser, XMLSerializer, type Element } from '@xmldom/xmldom';

export type { Element };

type Attributes = Readonly<Record<string, string | number | undefined>>;
type Content = Element | string | number | false | undefined;

const factory = new DOMImplementation().createDocument(null, '');

export function parseXml(text: string): Element {
  let fault: string | undefined;
  const onError = (_level: string, message: string): void => {
    // A name or a description may well have this character.
    if (!message.includes('replacement character')) fault ??= message;
  };
  // By default the parser would turn some characters of a text, such as U+2028, into line ends.
  const parser = new DOMParser({ onError, normalizeLineEndings: (source) => source.replace(/\r\n?/g, '\n') });
  const root = parser.parseFromString(text.trim(), 'text/xml').documentElement;
  if (!root || fault !== undefined) throw new Error(fault ?? 'it has no element');
  return root;
}

export const xmlText = (root: Element): string => new XMLSerializer().serializeToString(root);

export const copyOf = (root: Element): Element => root.cloneNode(true) as Element;

export function element(name: string, attributes: Attributes = {}, ...content: Content[]): Element {
  return filled(factory.createElement(name), attributes, content);
}

/** `name` has a prefix. */
export function elementIn(
  namespace: string,
  name: string,
  attributes: Attributes = {},
  ...content: Content[]
): Element {
  return filled(factory.createElementNS(namespace, name), attributes, content);
}

function filled(parent: Element, attributes: Attributes, content: readonly Content[]): Element {
  setAttributes(parent, attributes);
  for (const part of content)
    if (part !== false && part !== undefined)
      parent.appendChild(typeof part === 'object' ? part : factory.createTextNode(String(part)));
  return parent;
}

/** Undefined removes an attribute. */
export function setAttributes(target: Element, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes))
    if (value === undefined) target.removeAttribute(name);
    else target.setAttribute(name, String(value));
}

/** `path` is names, without prefixes, between slashes. `*` is any name. */
export function findAll(from: Element | undefined, path: string): Element[] {
  return path
    .split('/')
    .reduce(
      (parents, name) =>
        parents.flatMap((parent) => [...parent.children].filter((child) => name === '*' || child.localName === name)),
      from ? [from] : [],
    );
}

export const find = (from: Element | undefined, path: string): Element | undefined => findAll(from, path)[0];

/** The text of an element, or with `path@name` that of an attribute. */
export function textAt(from: Element | undefined, pathAndName: string): string | undefined {
  const [path = '', name] = pathAndName.split('@');
  const found = path === '' ? from : find(from, path);
  return (name === undefined ? found?.textContent : found?.getAttribute(name)) ?? undefined;
}

export function remove(...elements: (Element | undefined)[]): void {
  for (const one of elements) one?.parentNode?.removeChild(one);
}

/** Makes the child if there is none. */
export const childOf = (parent: Element, name: string): Element =>
  find(parent, name) ?? (parent.appendChild(element(name)) as Element);

/** Puts `next` in the place of `previous`, or at the end. Either may be missing. */
export function put(parent: Element, previous: Element | undefined, next: Element | undefined): void {
  if (next) parent.insertBefore(next, previous ?? null);
  remove(previous);
}
