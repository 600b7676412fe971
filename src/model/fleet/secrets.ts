import { isMapping } from '../../collections/index.js';
import { didYouMean } from '../../diagnostics/index.js';
import type { DocumentPath, Json, Settings } from '../../fleet/index.js';
import { isMeantAsSecret } from '../../provider/secret-references.js';
import type { Report } from '../shape/report.js';

const SOURCES = ['env', 'file'];
const FORMS = 'write `{ secret: { env: NAME } }` or `{ secret: { file: PATH } }`';

/** Checks the form of each secret reference. No message quotes a value, which may be the secret itself. */
export function checkSecrets(settings: Settings | readonly Json[], path: DocumentPath, report: Report): void {
  for (const [key, value] of Object.entries<Json>(settings)) {
    if (isMeantAsSecret(value)) checkReference(value, [...path, key], report);
    else if (typeof value === 'object' && value !== null) checkSecrets(value, [...path, key], report);
  }
}

export function checkReference({ secret, ...others }: Settings, path: DocumentPath, report: Report): void {
  for (const key of Object.keys(others))
    report.error([...path, key], 'no other key may stand beside `secret`', { part: 'key', hint: FORMS });
  const [entry, second] = isMapping(secret) ? Object.entries(secret) : [];
  if (!entry || second) {
    report.error([...path, 'secret'], 'a secret needs exactly one of `env` and `file`', { hint: FORMS });
    return;
  }
  const [source, place] = entry;
  const at = [...path, 'secret', source];
  if (!SOURCES.includes(source))
    report.error(at, 'a secret comes from `env` or `file`', {
      part: 'key',
      hint: didYouMean(source, SOURCES) ?? FORMS,
    });
  else if (typeof place !== 'string' || place === '')
    report.error(at, `\`${source}\` must name ${source === 'env' ? 'a variable' : 'a file'}`, { hint: FORMS });
}
