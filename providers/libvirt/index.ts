import type { ProviderDefinition } from '../../src/provider/api.js';
import { disruption, refusal } from './forecast.js';
import { hostSettings, providerSettings, vmSettings } from './settings.js';

/** QEMU/KVM guests on libvirt hosts, through `virsh` on this machine. */
export const libvirt: ProviderDefinition = {
  apiVersion: 1,
  settings: { provider: providerSettings, host: hostSettings, vm: vmSettings },
  disruption,
  refusal,
  async open(context) {
    const { LibvirtProvider } = await import('./provider.js');
    return new LibvirtProvider(context);
  },
};
