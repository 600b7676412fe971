import type { Change, Disruption, ProviderDefinition } from '../../src/provider/api.js';
import { providerSettings, vmSettings } from './settings.js';

const LAUNCH_SETTINGS = ['command', 'env', 'cwd'];

function disruption({ action, running, settings, changed }: Change): Disruption | undefined {
  const hasProcess = running && (settings.command !== undefined || changed.includes('command'));
  if (!hasProcess || action === 'resize') return undefined;
  return action === 'migrate' || changed.some((key) => LAUNCH_SETTINGS.includes(key)) ? 'restart' : undefined;
}

/** Hosts are folders on this machine, and a VM with a `command` is a real process. */
export const local: ProviderDefinition = {
  apiVersion: 1,
  settings: { provider: providerSettings, host: {}, vm: vmSettings },
  disruption,
  async open(context) {
    const { LocalProvider } = await import('./provider.js');
    return new LocalProvider(context);
  },
};
