// All that a provider sees of sf, whether it is built in or a plugin.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Json, Settings, Usage } from '../fleet/index.js';

export type { Json, Settings, Usage };
export { parseDuration, parseMemory } from '../fleet/index.js';

export interface HostRef {
  readonly name: string;
  readonly settings: Settings;
}

export interface Amounts {
  readonly cpu: number;
  /** MiB. */
  readonly memory: number;
  readonly resources?: Readonly<Record<string, number>> | undefined;
}

/** A VM as it should be after the step. For a delete, `settings` is empty once the declaration is gone. */
export interface VmSpec extends Amounts {
  readonly name: string;
  readonly resources: Readonly<Record<string, number>>;
  readonly settings: Settings;
  /** Opaque. Keep it with the VM, and give it back from `observe`. */
  readonly mark: string;
}

export interface VmReport extends Amounts {
  readonly running: boolean;
  readonly mark?: string | undefined;
  readonly outputs?: Readonly<Record<string, Json>> | undefined;
  readonly metrics?: Usage | undefined;
  /** What `sf import` should declare for it. Never a secret. */
  readonly settings?: Settings | undefined;
  /** What `disruption` and `refusal` need to know of the VM, such as the size of its disk. Never a secret. */
  readonly facts?: Settings | undefined;
  /** What an earlier call left undone, as a clause. sf plans an `update`, which is to finish it. */
  readonly unfinished?: string | undefined;
}

export interface HostReport {
  /** Every VM on the host, whoever made it. */
  readonly vms: Readonly<Record<string, VmReport>>;
  /** It tells only of the VMs that the request had in `only`. */
  readonly partial?: boolean | undefined;
  readonly capacity?: Amounts | undefined;
  readonly metrics?: Usage | undefined;
  /** What the operator should know of the host, as a clause that does not name it. */
  readonly warning?: string | undefined;
}

export interface HostRequest {
  readonly host: HostRef;
  /** Aborted when sf stops waiting for the answer. */
  readonly signal: AbortSignal;
}

export interface ObserveRequest extends HostRequest {
  /** Whether `metrics` are wanted. They may take a while to sample, and a plan has no use for them. */
  readonly metrics: boolean;
  /** If given, the other VMs are of no interest. A provider that leaves them out says `partial`. */
  readonly only?: readonly string[] | undefined;
}

export interface VmRequest extends HostRequest {
  readonly vm: VmSpec;
  /** What the plan said that the step does to the workload. Fail rather than do worse. */
  readonly disruption?: Disruption | undefined;
  /** Tells the operator what the step is doing now. */
  readonly progress: (text: string) => void;
  /** Tells the operator of something that does not fail the step, such as a file that it had to leave behind. */
  readonly warn: (text: string) => void;
  /**
   * Names a process that does the work and would outlive sf, so that the run after a crash waits for it. Let it begin
   * only once this has resolved.
   */
  readonly runsAs: (pid: number) => Promise<void>;
}

export interface UpdateRequest extends VmRequest {
  /** The settings that differ from those that the VM has now. */
  readonly changed: readonly string[];
  /** From `sf import`: store the mark, and change nothing else. */
  readonly adopt?: boolean | undefined;
}

export interface DeleteRequest extends VmRequest {
  /**
   * This is what a migration left behind, or a stale copy on a host that was fenced, which may be running. The VM is on
   * another host. Spare all that the two share.
   */
  readonly leftover?: boolean | undefined;
}

export interface MigrateRequest extends VmRequest {
  readonly to: HostRef;
}

/**
 * A method fails by throwing an Error whose message is fit for the operator; with `retryable: true` on it, sf tries
 * again, and with `unsure: true`, sf allows that the effect may still come. Calls for different VMs may overlap.
 */
export interface Provider {
  /** Changes nothing. A failure makes the host unreachable, so fail rather than leave out a VM that cannot be read. */
  observe(request: ObserveRequest): Promise<HostReport>;
  /** Makes the VM and starts it. */
  create(request: VmRequest): Promise<void>;
  resize(request: VmRequest): Promise<void>;
  /** Gives the VM its settings and mark, and starts it if it is stopped. */
  update(request: UpdateRequest): Promise<void>;
  migrate(request: MigrateRequest): Promise<void>;
  delete(request: DeleteRequest): Promise<void>;
}

export interface ProviderContext {
  readonly fleet: string;
  /** The model's folder. */
  readonly directory: string;
  /** For programs that the provider starts: sf's environment, less the variables that the model names as secrets. */
  readonly environment: Readonly<Record<string, string | undefined>>;
  readonly settings: Settings;
}

/** A schema for each setting, from any library that implements Standard Schema. Any other key is an error. */
export type SettingsSchema = Readonly<Record<string, StandardSchemaV1>>;

export type Disruption = 'restart' | 'replace';

/** A planned step on a VM that exists. */
export interface Change {
  readonly action: 'migrate' | 'resize' | 'update';
  readonly running: boolean;
  /** As the model has them; secrets are still references. */
  readonly settings: Settings;
  /** The settings that differ from those that the VM has now. */
  readonly changed: readonly string[];
  /** The provider's own settings. */
  readonly provider: Settings;
  /** As the model has it. */
  readonly size: Amounts;
  /** From the VM's report. Empty if it had none, as may be in a snapshot that was written by hand. */
  readonly facts: Settings;
}

/** A planned `create`. All of its settings count as changed, and there are no facts. */
export interface Creation extends Omit<Change, 'action'> {
  readonly action: 'create';
}

export interface Refusal {
  /** The cause, as a clause. */
  readonly message: string;
  /** The way out. */
  readonly hint?: string | undefined;
  /** The VM's setting at whose line to report it. */
  readonly setting?: string | undefined;
}

export interface ProviderDefinition {
  readonly apiVersion: 1;
  /** Where a schema is missing, any settings are accepted. */
  readonly settings?: {
    readonly provider?: SettingsSchema;
    readonly host?: SettingsSchema;
    readonly vm?: SettingsSchema;
  };
  /** What a step would do to the workload. It must not touch a host. */
  disruption?(change: Change): Disruption | undefined;
  /** Why a step cannot be done, so that the plan fails instead of the apply. It must not touch a host. */
  refusal?(step: Change | Creation): Refusal | undefined;
  open(context: ProviderContext): Provider | Promise<Provider>;
}
