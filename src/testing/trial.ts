import { randomBytes } from 'node:crypto';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { quoted } from '../diagnostics/index.js';
import { encodeMark, formatSize, sameSize } from '../fleet/index.js';
import type { Amounts, Change, HostRef, HostReport, MigrateRequest, Provider } from '../provider/api.js';
import type { ProviderDefinition, Settings, UpdateRequest, VmReport, VmSpec } from '../provider/api.js';
import { checkedDefinition, checkedMethods } from '../provider/check-definition.js';
import { checkSettings } from '../provider/check-settings.js';
import { checkedProvider } from '../provider/checked-provider.js';
import { TimeIsUp, within } from '../provider/patience.js';
import { faultOf } from '../provider/thrown.js';
import type { ContractOptions } from './options.js';
import { disruptionOf } from './questions.js';

const FLEET = 'sf-check';
const DEFAULT_TIMEOUT_SECONDS = 60;
const POLL_MS = 100;
const DEFAULT_SIZES: readonly [Amounts, Amounts] = [
  { cpu: 1, memory: 256 },
  { cpu: 2, memory: 512 },
];

type Action = Exclude<keyof Provider, 'observe'>;
interface Extras {
  readonly to?: HostRef;
  readonly adopt?: true;
  readonly leftover?: true;
}

/** How a VM should be seen; undefined for one that should not be there. */
type Expected = (VmSpec & { readonly running?: boolean; readonly finished?: true }) | undefined;

const unique = (): string => randomBytes(4).toString('hex');

/** Has the characters that a shell, XML or a narrow encoding would mangle. */
export const newMark = (): string =>
  encodeMark({ fleet: FLEET, protect: false, fingerprint: { id: unique() }, dependsOn: [`a b'c"d\\e$f<&>%é名`] });

function difference(seen: VmReport | undefined, expected: Expected): string | undefined {
  if (!expected) return seen && 'is still there';
  if (!seen) return 'is not there';
  const size = { ...seen, resources: seen.resources ?? expected.resources };
  if (!sameSize(size, expected)) return `has ${formatSize(size)}, and should have ${formatSize(expected)}`;
  if (seen.mark !== expected.mark) return `has the mark ${seen.mark ?? '(none)'}, and should have ${expected.mark}`;
  if (expected.finished && seen.unfinished !== undefined) return `is unfinished: ${seen.unfinished}`;
  if (seen.running === (expected.running ?? true)) return undefined;
  return seen.running ? 'is running, and should be stopped' : 'is not running';
}

async function inTime<Answer>(
  { timeoutSeconds = DEFAULT_TIMEOUT_SECONDS }: ContractOptions,
  what: string,
  work: (signal: AbortSignal) => Promise<Answer>,
): Promise<Answer> {
  try {
    return await within(timeoutSeconds * 1000, work);
  } catch (thrown) {
    throw thrown instanceof TimeIsUp ? new Error(`${what} ${thrown.message}`) : thrown;
  }
}

async function refuseFaultySettings(
  { settings: schemas }: ProviderDefinition,
  options: ContractOptions,
): Promise<void> {
  const { settings = {}, hosts, vmSettings = {}, changedVmSettings = vmSettings } = options;
  const given = [
    ['settings', settings, schemas?.provider] as const,
    ...hosts.map((host) => ['hosts', host.settings ?? {}, schemas?.host] as const),
    ['vmSettings', vmSettings, schemas?.vm] as const,
    ['changedVmSettings', changedVmSettings, schemas?.vm] as const,
  ];
  for (const [option, values, schema] of given) {
    const [fault] = schema ? await checkSettings(values, schema) : [];
    if (fault) throw new Error(`the provider's schema refuses the option ${quoted(option)}: ${fault.message}`);
  }
}

/** One check's use of a provider. It treats the provider as sf does, and remembers what it made. */
export class Trial {
  readonly #made = new Map<string, VmSpec>();
  /** By VM: the settings that it was last given, and its latest report. */
  readonly #given = new Map<string, Settings>();
  readonly #reports = new Map<string, VmReport>();
  #provider: Provider | undefined;

  private constructor(
    readonly definition: ProviderDefinition,
    readonly options: ContractOptions,
    readonly host: HostRef,
    /** The same as `host`, if there is only one. */
    readonly otherHost: HostRef,
  ) {}

  static async open(definition: ProviderDefinition, options: ContractOptions): Promise<Trial> {
    const [host, otherHost] = options.hosts.map(({ name, settings = {} }) => ({ name, settings }));
    if (!host) throw new Error('the option `hosts` needs at least one host');
    await refuseFaultySettings(checkedDefinition(definition), options);
    return new Trial(definition, options, host, otherHost ?? host);
  }

  /** The next call opens the provider anew, as the next run of sf would. */
  reopen(): void {
    this.#provider = undefined;
  }

  /** A VM that does not exist yet. */
  newVm(): VmSpec {
    const [{ cpu, memory, resources = {} }] = this.options.sizes ?? DEFAULT_SIZES;
    const settings = this.options.vmSettings ?? {};
    return { name: `${FLEET}-${unique()}`, cpu, memory, resources, settings, mark: newMark() };
  }

  resized(vm: VmSpec): VmSpec {
    const [, { cpu, memory, resources = {} }] = this.options.sizes ?? DEFAULT_SIZES;
    return { ...vm, cpu, memory, resources };
  }

  updated(vm: VmSpec): VmSpec {
    return { ...vm, settings: this.options.changedVmSettings ?? vm.settings, mark: newMark() };
  }

  async created(): Promise<VmSpec> {
    const vm = this.newVm();
    await this.call('create', vm);
    await this.expect('`create`', vm.name, { ...vm, finished: true });
    return vm;
  }

  async stopped(): Promise<VmSpec> {
    const vm = await this.created();
    await this.options.stop?.(this.host.name, vm.name);
    await this.expect('it was stopped', vm.name, { ...vm, running: false });
    return vm;
  }

  async observe(host = this.host, more: { only?: string[]; metrics?: boolean } = {}): Promise<HostReport> {
    const provider = await this.#opened();
    const report = await inTime(this.options, '`observe`', (signal) =>
      provider.observe({ host, signal, metrics: false, ...more }),
    );
    for (const [name, vm] of Object.entries(report.vms)) this.#reports.set(name, vm);
    return report;
  }

  /** What a plan would tell the provider of a step that is to leave the VM as `vm`. */
  changeTo(action: Change['action'], { name, cpu, memory, resources, settings }: VmSpec): Change {
    const { running = true, facts = {} } = this.#reports.get(name) ?? {};
    const before = this.#given.get(name) ?? {};
    const changed = Object.keys({ ...before, ...settings })
      .filter((key) => !isDeepStrictEqual(before[key], settings[key]))
      .sort();
    const [provider, size] = [this.options.settings ?? {}, { cpu, memory, resources }];
    return { action, running, settings, changed, provider, size, facts };
  }

  /** Tries again for as long as the provider asks for that, and the time lasts. */
  async call(action: Action, vm: VmSpec, extras: Extras = {}, host = this.host): Promise<void> {
    const provider = await this.#opened();
    if (action === 'create') this.#made.set(vm.name, vm);
    const change = action === 'create' || action === 'delete' || extras.adopt ? undefined : this.changeTo(action, vm);
    const planned = {
      disruption: change && disruptionOf(this.definition, change),
      ...(action === 'update' && { changed: change?.changed ?? [] }),
    };
    const request = {
      host,
      vm,
      progress: () => undefined,
      warn: () => undefined,
      runsAs: () => Promise.resolve(),
      ...planned,
      ...extras,
    };
    await inTime(this.options, quoted(action), async (signal) => {
      for (;;) {
        try {
          await provider[action]({ ...request, signal } as MigrateRequest & UpdateRequest);
          return;
        } catch (thrown) {
          const { message, retryable } = faultOf(thrown);
          if (!retryable) throw new Error(`${quoted(action)} failed: ${message}`, { cause: thrown });
          await sleep(POLL_MS, undefined, { signal });
        }
      }
    });
    if (action === 'create' || action === 'update') this.#given.set(vm.name, vm.settings);
  }

  /** Waits, since a platform may say that a task is done before its effect shows. */
  async expect(after: string, name: string, expected: Expected, host = this.host): Promise<void> {
    const deadline = performance.now() + (this.options.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS) * 1000;
    for (;;) {
      const fault = difference((await this.observe(host)).vms[name], expected);
      if (fault === undefined) return;
      if (performance.now() > deadline)
        throw new Error(`after ${after}, ${quoted(name)} on ${quoted(host.name)} ${fault}`);
      await sleep(POLL_MS);
    }
  }

  async cleanUp(): Promise<void> {
    for (const host of new Set([this.host, this.otherHost]))
      for (const vm of this.#made.values())
        if ((await this.observe(host)).vms[vm.name]) await this.call('delete', vm, {}, host);
  }

  async #opened(): Promise<Provider> {
    const { directory = '.', settings = {} } = this.options;
    const context = { fleet: FLEET, directory: resolve(directory), environment: process.env, settings };
    const open = async (): Promise<Provider> => checkedMethods(await this.definition.open(context));
    this.#provider ??= checkedProvider(await inTime(this.options, '`open`', open), 'under test', (text) => text);
    return this.#provider;
  }
}
