import { Failure, quoted } from '../diagnostics/index.js';
import type { Fleet, Vm } from '../fleet/index.js';
import type { Change, Disruption, HostRef, Provider, ProviderContext, ProviderDefinition } from './api.js';
import { checkedProvider, type Mask } from './checked-provider.js';
import type { Secrets } from './secrets.js';
import { faultOf } from './thrown.js';

export const IS_GONE = Symbol('is gone');

/** What stands for a plugin's provider can tell that it must be opened again. */
export interface OpenedProvider extends Provider {
  readonly [IS_GONE]?: (() => boolean) | undefined;
}

/** What stands for a plugin also takes the mask for all that the plugin prints, and the provider's name. */
interface Openable {
  open(context: ProviderContext, mask: Mask, name: string): OpenedProvider | Promise<OpenedProvider>;
}

export function definitionOf(
  fleet: Fleet,
  provider: string,
  definitions: ReadonlyMap<string, ProviderDefinition>,
): ProviderDefinition {
  const definition = definitions.get(fleet.providers.get(provider)?.type ?? '');
  if (!definition) throw new Error(`no definition for the provider ${provider}`);
  return definition;
}

/**
 * The way to each host of a fleet. A provider is opened when one of its hosts is first needed, and again if that failed
 * or its plugin's thread has ended. Nothing needs closing.
 */
export class Connections {
  readonly #opened = new Map<string, OpenedProvider>();
  readonly #opening = new Map<string, Promise<Provider>>();
  #environment: ProviderContext['environment'] | undefined;

  constructor(
    private readonly fleet: Fleet,
    private readonly directory: string,
    private readonly definitions: ReadonlyMap<string, ProviderDefinition>,
    readonly secrets: Secrets,
    /** Environment variables that are for sf alone. */
    private readonly withheld: readonly string[] = [],
  ) {}

  /** What every program inherits, be it a provider's, a metric or a fence. It holds none of the model's secrets. */
  get environment(): ProviderContext['environment'] {
    const { providers, hosts, vms } = this.fleet;
    return (this.#environment ??= this.secrets.environmentWithout(
      [...providers.values(), ...hosts.values(), ...vms.values()].map(({ settings }) => settings),
      this.withheld,
    ));
  }

  async to(hostName: string): Promise<{ provider: Provider; host: HostRef }> {
    const host = this.fleet.hosts.get(hostName);
    if (!host) throw new Error(`no host is called ${hostName}`);
    const opened = this.#opened.get(host.provider);
    const provider = opened && !opened[IS_GONE]?.() ? opened : await this.#openOnce(host.provider);
    return { provider, host: { name: host.name, settings: this.secrets.reveal(host.settings) } };
  }

  disruptionOf({ provider }: Vm, change: Change): Disruption | undefined {
    return definitionOf(this.fleet, provider, this.definitions).disruption?.(change);
  }

  #openOnce(provider: string): Promise<Provider> {
    const opening = this.#opening.get(provider) ?? this.#open(provider).finally(() => this.#opening.delete(provider));
    this.#opening.set(provider, opening);
    return opening;
  }

  async #open(provider: string): Promise<Provider> {
    const { fleet, directory, environment } = this;
    const settings = this.secrets.reveal(fleet.providers.get(provider)?.settings ?? {});
    const definition: Openable = definitionOf(fleet, provider, this.definitions);
    const mask: Mask = (text) => this.secrets.mask(text);
    try {
      const opened = await definition.open({ fleet: fleet.name, directory, environment, settings }, mask, provider);
      const checked = { ...checkedProvider(opened, provider, mask), [IS_GONE]: opened[IS_GONE] };
      this.#opened.set(provider, checked);
      return checked;
    } catch (thrown) {
      throw Failure.of(`cannot open the provider ${quoted(provider)}: ${mask(faultOf(thrown).message)}`);
    }
  }
}
