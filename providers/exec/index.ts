import type { Change, Disruption, ProviderDefinition } from '../../src/provider/api.js';
import { EFFECTS, effectsOf, providerSettings } from './settings.js';

/** sf cannot see into the program, so it expects a restart unless the model says otherwise. */
function disruption({ action, running, changed, provider }: Change): Disruption | undefined {
  const { migrate = 'none', resize = 'restart', update = 'restart', settings = {} } = effectsOf(provider);
  const effects =
    action === 'update'
      ? changed.map((name) => (Object.hasOwn(settings, name) ? settings[name] : update))
      : [{ migrate, resize }[action]];
  const worst = EFFECTS.findLast((effect) => effects.includes(effect));
  return worst === 'replace' || (worst === 'restart' && running) ? worst : undefined;
}

/** Makes a provider of any program that reads a request on stdin and prints its reply. */
export const exec: ProviderDefinition = {
  apiVersion: 1,
  settings: { provider: providerSettings },
  disruption,
  async open(context) {
    const { ExecProvider } = await import('./provider.js');
    return new ExecProvider(context);
  },
};
