import { Failure, quoted } from '../diagnostics/index.js';
import type { Fleet, Host, Vm } from '../fleet/index.js';
import type { Change, Disruption, HostRef, Provider, ProviderContext, ProviderDefinition } from './api.js';
import { checkedProvider, type Mask } from './checked-provider.js';
import type { Secrets } from './secrets.js';
import { faultOf } from './thrown.js';

/** What stands for a plugin also takes the mask for all that the plugin prints. */
interface Openable {
  open(context: ProviderContext, mask: Mask): Provider | Promise<Provider>;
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

/** The way to each host of a fleet. A provider is opened when one of its hosts is first needed. */
export class Connections {
  readonly #opened = new Map<string, Promise<Provider>>();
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
    const opening = this.#opened.get(host.provider) ?? this.#open(host);
    this.#opened.set(host.provider, opening);
    return { provider: await opening, host: { name: host.name, settings: this.secrets.reveal(host.settings) } };
  }

  disruptionOf({ provider, settings }: Vm, change: Omit<Change, 'settings' | 'provider'>): Disruption | undefined {
    const whole = { ...change, settings, provider: this.fleet.providers.get(provider)?.settings ?? {} };
    return definitionOf(this.fleet, provider, this.definitions).disruption?.(whole);
  }

  async #open({ provider }: Host): Promise<Provider> {
    const { fleet, directory, environment } = this;
    const settings = this.secrets.reveal(fleet.providers.get(provider)?.settings ?? {});
    const definition: Openable = definitionOf(fleet, provider, this.definitions);
    const mask: Mask = (text) => this.secrets.mask(text);
    try {
      const opened = await definition.open({ fleet: fleet.name, directory, environment, settings }, mask);
      return checkedProvider(opened, provider, mask);
    } catch (thrown) {
      throw Failure.of(`cannot open the provider ${quoted(provider)}: ${mask(faultOf(thrown).message)}`);
    }
  }
}
