import { quoted } from '../diagnostics/index.js';
import type { HostRequest, Provider } from './api.js';
import { checkedReport } from './check-report.js';
import { errorFrom, faultOf } from './thrown.js';

const LONGEST_MESSAGE = 2000;

/** Takes secrets out of a text. */
export type Mask = (text: string) => string;

function shortened(text: string): string {
  const half = LONGEST_MESSAGE / 2;
  return text.length > LONGEST_MESSAGE ? `${text.slice(0, half)} … ${text.slice(-half)}` : text;
}

/** The provider with its reports checked, and with all that it throws made an Error that is fit to show. */
export function checkedProvider(provider: Provider, name: string, mask: Mask): Provider {
  const guarded =
    <Request extends HostRequest, Answer>(method: keyof Provider, call: (request: Request) => Promise<Answer>) =>
    async (request: Request): Promise<Answer> => {
      try {
        return await call(request);
      } catch (thrown) {
        const fault = faultOf(thrown);
        const culprit = `the provider ${quoted(name)} failed in ${quoted(method)} on ${quoted(request.host.name)}: `;
        const whole = fault.misbehaved ? culprit + fault.message : fault.message;
        // The caller masks what it shows. But it could not mask a secret that we had cut in two.
        const message = whole.length > LONGEST_MESSAGE ? shortened(mask(whole)) : whole;
        // The same object where possible, since it may be sf's own, from `runsAs` or `signal`.
        throw thrown instanceof Error && thrown.message === message ? thrown : errorFrom({ ...fault, message });
      }
    };
  return {
    observe: guarded('observe', async (request) => checkedReport(await provider.observe(request), request.only)),
    create: guarded('create', (request) => provider.create(request)),
    resize: guarded('resize', (request) => provider.resize(request)),
    update: guarded('update', (request) => provider.update(request)),
    migrate: guarded('migrate', (request) => provider.migrate(request)),
    delete: guarded('delete', (request) => provider.delete(request)),
  };
}
