import { join } from 'node:path';
import { readSource } from '../../../src/diagnostics/index.js';
import { readSmartFrogDocument } from '../../../src/model/smartfrog/index.js';
import { OPTIONS } from '../../language/evaluate.js';
import { folderWith } from '../../support/folders.js';

/** `body` starts on line 2, and `templates` on the line after it. */
export const fleetText = (body, templates = '') =>
  `#include "/sf/fleet.sf" sfConfig extends Fleet {\n${body} }\n${templates}`;

export const read = (body, templates = '') =>
  readSmartFrogDocument({ path: '/model/fleet.sf', text: fleetText(body, templates) }, OPTIONS);

export function readFiles(files) {
  const folder = folderWith(files);
  return { folder, ...readSmartFrogDocument(readSource(join(folder, 'fleet.sf')), OPTIONS) };
}

export function dataOf(body, templates = '') {
  const { document, problems } = read(body, templates);
  if (problems.length > 0) throw new Error(problems.map(({ message }) => message).join('\n'));
  return document.data;
}

export const messagesOf = (body, templates = '') => read(body, templates).problems.map(({ message }) => message);
