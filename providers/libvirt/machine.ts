import { find, findAll, parseXml, textAt } from './xml.js';

/** What a host can run. */
export interface Machine {
  readonly arch: string;
  readonly hasKvm: boolean;
}

export function machineIn(capabilitiesText: string): Machine {
  const capabilities = parseXml(capabilitiesText);
  const arch = textAt(capabilities, 'host/cpu/arch') ?? 'x86_64';
  const types = findAll(capabilities, 'guest')
    .filter((guest) => textAt(guest, 'os_type') === 'hvm' && textAt(guest, 'arch@name') === arch)
    .flatMap((guest) => findAll(find(guest, 'arch'), 'domain').map((domain) => textAt(domain, '@type')));
  return { arch, hasKvm: types.includes('kvm') };
}
