import type { Amounts, Settings } from '../provider/api.js';

export interface ContractOptions {
  /** One host, or two to check migration as well. VMs that are on them already are left alone. */
  readonly hosts: readonly { readonly name: string; readonly settings?: Settings }[];
  /** The provider's own settings. */
  readonly settings?: Settings;
  /** Stands for the model's folder. The default is the current one. */
  readonly directory?: string;
  readonly vmSettings?: Settings;
  /** What an update changes `vmSettings` to. */
  readonly changedVmSettings?: Settings;
  /** Before and after a resize. The default is 1 cpu with 256 MiB, and 2 with 512. */
  readonly sizes?: readonly [Amounts, Amounts];
  /** Stops a VM behind the provider's back. Without it, stopped VMs are not checked. */
  readonly stop?: (host: string, vm: string) => unknown;
  /** For each call, and for its effect to show. The default is 60. */
  readonly timeoutSeconds?: number;
}
