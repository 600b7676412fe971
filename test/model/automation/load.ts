import { join } from 'node:path';
import { loadModel } from '../../../src/model/index.js';
import { OPTIONS } from '../../language/evaluate.js';
import { folderWith } from '../../support/folders.js';
import { failureOf } from '../documents.js';
import { fleetText } from '../smartfrog/read.js';

/** The first file is the model. */
export const load = (files) =>
  loadModel(join(folderWith(files), Object.keys(files)[0]), OPTIONS, new Map([['local', {}]]));

export const loadSf = (body, templates = '') => load({ 'fleet.sf': fleetText(body, templates) });

export const refusalOf = (body, templates = '') => failureOf(() => loadSf(body, templates));
