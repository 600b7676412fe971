import { quoted } from '../diagnostics/index.js';
import type { Change, Creation, ProviderDefinition } from '../provider/api.js';
import type { ContractOptions } from './options.js';
import { disruptionOf, refusalOf } from './questions.js';
import { newMark, type Trial } from './trial.js';

interface Check {
  readonly name: string;
  readonly needs?: (options: ContractOptions, definition: ProviderDefinition) => boolean;
  readonly check: (trial: Trial) => Promise<void> | void;
}

const twoHosts = ({ hosts }: ContractOptions): boolean => hosts.length > 1;
const stopping = ({ stop }: ContractOptions): boolean => stop !== undefined;
const mayFail = (call: Promise<void>): Promise<void> => call.catch(() => undefined);

/** Without facts, as from a snapshot that was written by hand. */
function* everyKindOfChange(trial: Trial): Generator<Change> {
  const vm = trial.updated(trial.newVm());
  for (const action of ['migrate', 'resize', 'update'] as const)
    for (const running of [true, false])
      for (const changed of [[], Object.keys(vm.settings)]) yield { ...trial.changeTo(action, vm), running, changed };
}

export const CHECKS: readonly Check[] = [
  {
    name: 'create makes a running VM on its host only, with its size and its exact mark',
    async check(trial) {
      const vm = await trial.created();
      if (twoHosts(trial.options)) await trial.expect('`create` on another host', vm.name, undefined, trial.otherHost);
    },
  },
  {
    name: 'a later run sees the VM and its mark',
    async check(trial) {
      const vm = await trial.created();
      trial.reopen();
      await trial.expect('a second `open`', vm.name, vm);
    },
  },
  {
    name: 'observe gives metrics in the right shape, and says so if it leaves VMs out',
    async check(trial) {
      const [asked, other] = [await trial.created(), await trial.created()];
      await trial.observe(trial.host, { metrics: true });
      const { vms, partial } = await trial.observe(trial.host, { only: [asked.name] });
      if (!vms[asked.name]) throw new Error('`observe` left out a VM that is in `only`');
      if (!vms[other.name] && !partial) throw new Error('`observe` left out a VM, and did not say `partial`');
    },
  },
  {
    name: 'create never takes over a VM that has the name already',
    async check(trial) {
      const vm = await trial.created();
      await mayFail(trial.call('create', { ...trial.resized(vm), mark: newMark() }));
      await trial.expect('another `create` with its name', vm.name, vm);
      await mayFail(trial.call('create', vm));
      await trial.expect('a repeated `create`', vm.name, vm);
    },
  },
  {
    name: 'calls for different VMs may overlap',
    async check(trial) {
      await trial.observe();
      const vms = [trial.newVm(), trial.newVm(), trial.newVm()];
      const calls = vms.map((vm) => trial.call('create', vm));
      // None may still be running when the VMs are cleared away.
      await Promise.allSettled(calls);
      await Promise.all(calls);
      for (const vm of vms) await trial.expect('three calls of `create` at once', vm.name, { ...vm, finished: true });
    },
  },
  {
    name: 'resize grows and shrinks a VM, and can be repeated',
    async check(trial) {
      const vm = await trial.created();
      for (const wanted of [trial.resized(vm), trial.resized(vm), vm]) {
        await trial.call('resize', wanted);
        await trial.expect('`resize`', vm.name, wanted);
      }
    },
  },
  {
    name: 'update stores the new mark, and can be repeated',
    async check(trial) {
      const vm = trial.updated(await trial.created());
      for (const after of ['`update`', 'a repeated `update`']) {
        await trial.call('update', vm);
        await trial.expect(after, vm.name, { ...vm, finished: true });
      }
    },
  },
  {
    name: 'a stopped VM is reported, and update starts it',
    needs: stopping,
    async check(trial) {
      const vm = await trial.stopped();
      await trial.call('update', vm);
      await trial.expect('`update`', vm.name, { ...vm, finished: true });
    },
  },
  {
    name: 'update with adopt stores the mark, and changes nothing else',
    async check(trial) {
      const running = !stopping(trial.options);
      const vm = await (running ? trial.created() : trial.stopped());
      const settingsNow = async (): Promise<string> => JSON.stringify((await trial.observe()).vms[vm.name]?.settings);
      const before = await settingsNow();
      const adopted = trial.updated(vm);
      await trial.call('update', adopted, { adopt: true });
      await trial.expect('`update` with `adopt`', vm.name, { ...adopted, running });
      if ((await settingsNow()) !== before) throw new Error('`update` with `adopt` changed the settings');
    },
  },
  {
    name: 'migrate moves a VM with its mark, and a repeat does it no harm',
    needs: twoHosts,
    async check(trial) {
      const vm = await trial.created();
      const to = trial.otherHost;
      await trial.call('migrate', vm, { to });
      await trial.expect('`migrate`', vm.name, vm, to);
      await trial.expect('`migrate`', vm.name, undefined);
      await mayFail(trial.call('migrate', vm, { to }));
      await trial.expect('a repeated `migrate`', vm.name, vm, to);
      await mayFail(trial.call('delete', vm, { leftover: true }));
      await trial.expect('`delete` with `leftover` on the old host', vm.name, vm, to);
    },
  },
  {
    name: 'delete with leftover removes a copy that runs, and spares the VM on the other host',
    needs: twoHosts,
    async check(trial) {
      const [vm, host] = [await trial.created(), trial.otherHost];
      // A platform may well refuse a second VM of a name while the first one's host answers.
      await mayFail(trial.call('create', vm, {}, host));
      if (!(await trial.observe(host)).vms[vm.name]) return;
      await trial.expect('`create` on another host', vm.name, vm, host);
      await trial.call('delete', vm, { leftover: true });
      await trial.expect('`delete` with `leftover`', vm.name, undefined);
      await trial.expect('`delete` with `leftover` of its copy', vm.name, vm, host);
    },
  },
  {
    name: 'delete removes one VM and no other, and can be repeated',
    async check(trial) {
      const [vm, other] = [await trial.created(), await trial.created()];
      // Once its declaration is gone, sf has no settings for a VM.
      const undeclared = { ...vm, settings: {} };
      await trial.call('delete', undeclared);
      await trial.expect('`delete`', vm.name, undefined);
      await trial.call('delete', undeclared);
      await trial.expect('`delete` of another VM', other.name, other);
    },
  },
  {
    name: 'disruption answers for every kind of change',
    check(trial) {
      for (const change of everyKindOfChange(trial)) disruptionOf(trial.definition, change);
    },
  },
  {
    name: 'refusal answers for every kind of step, and accepts those of these checks',
    needs: (_, definition) => definition.refusal !== undefined,
    async check(trial) {
      const accept = (step: Change | Creation): void => {
        const refusal = refusalOf(trial.definition, step);
        if (refusal)
          throw new Error(
            `\`refusal\` refuses the ${quoted(step.action)} that the options ask for: ${refusal.message}`,
          );
      };
      for (const change of everyKindOfChange(trial)) refusalOf(trial.definition, change);
      accept({ ...trial.changeTo('update', trial.newVm()), action: 'create', running: false });
      const vm = await trial.created();
      if (twoHosts(trial.options)) accept(trial.changeTo('migrate', vm));
      accept(trial.changeTo('update', trial.updated(vm)));
      const resized = trial.resized(vm);
      accept(trial.changeTo('resize', resized));
      await trial.call('resize', resized);
      await trial.expect('`resize`', vm.name, resized);
      accept(trial.changeTo('resize', vm));
    },
  },
];
