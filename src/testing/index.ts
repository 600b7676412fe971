// `smartfrog/testing`: what sf relies on in a provider, as checks that any test runner can run.
import { exec } from '../../providers/exec/index.js';
import { libvirt } from '../../providers/libvirt/index.js';
import type { ProviderDefinition } from '../provider/api.js';
import { CHECKS } from './checks.js';
import type { ContractOptions } from './options.js';
import { Trial } from './trial.js';

export type { ContractOptions };

export interface ContractCheck {
  readonly name: string;
  /** Rejects with what the provider did wrong. Makes VMs whose names begin `sf-check-`, and deletes them again. */
  readonly run: () => Promise<void>;
}

/** The checks for a plugin's default export, for the program in `settings.command` with `exec`, or for libvirt hosts. */
export function providerContract(
  provider: ProviderDefinition | 'exec' | 'libvirt',
  options: ContractOptions,
): ContractCheck[] {
  const definition = typeof provider === 'string' ? { exec, libvirt }[provider] : provider;
  return CHECKS.filter(({ needs }) => needs?.(options, definition) ?? true).map(({ name, check }) => ({
    name,
    async run() {
      const trial = await Trial.open(definition, options);
      try {
        await check(trial);
      } catch (thrown) {
        // The first fault is the one to tell of.
        await trial.cleanUp().catch(() => undefined);
        throw thrown;
      }
      await trial.cleanUp();
    },
  }));
}
