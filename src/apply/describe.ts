import { Failure, messageOf } from '../diagnostics/index.js';
import { TimeIsUp, type Secrets } from '../provider/index.js';

function textOf(thrown: unknown): string {
  if (thrown instanceof TimeIsUp)
    return `the provider ${thrown.message}, and was told to stop\nif it only needs longer, raise \`--step-timeout\``;
  if (!(thrown instanceof Failure)) return messageOf(thrown);
  return thrown.problems.map(({ message, hint }) => (hint === undefined ? message : `${message}; ${hint}`)).join('\n');
}

/** Why a step failed, fit to be shown and stored. */
export const describe = (thrown: unknown, secrets: Secrets): string => secrets.mask(textOf(thrown));
