import * as Flags from '@oclif/core/flags';
import { Failure } from '../diagnostics/index.js';
import { modelArgument, repeatable, stateFlags } from './shared/flags.js';
import { printJson } from './shared/output.js';
import { SfCommand } from './shared/sf-command.js';

export class Overrides extends SfCommand {
  static override summary = 'List what policies have changed in the model';
  static override description =
    'Contacts no host. After --clear the model is as it is written again, and the next plan or round makes that true.';
  static override examples = [
    { description: 'List them', command: 'sf overrides' },
    { description: 'Go back to the model as it is written', command: 'sf overrides --clear' },
  ];
  static override args = modelArgument;
  static override flags = {
    clear: Flags.boolean({ description: 'remove them' }),
    only: Flags.string({
      helpValue: 'NAME',
      description: 'clear only this attribute, or those of this policy',
      ...repeatable,
    }),
    ...stateFlags,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Overrides);
    if (flags.only && !flags.clear) throw Failure.of('`--only` says what to clear', { hint: 'add `--clear`' });
    const [{ modelFor }, { clearOverrides, listOverrides }, { overrideToJson }, { showOverrides }] = await Promise.all([
      import('./shared/model.js'),
      import('../workspace/stored-overrides.js'),
      import('../plan/json.js'),
      import('../ui/overrides.js'),
    ]);
    const model = await modelFor(args.model, flags);
    const { state, only, 'lock-timeout': timeoutMs = 0 } = flags;
    const cleared = flags.clear ? await clearOverrides(model, state, only, timeoutMs) : undefined;
    const { inForce, lapsed } = await listOverrides(model, state);
    if (!flags.json) {
      showOverrides(process, { inForce, lapsed, cleared });
      return;
    }
    printJson({
      version: 1,
      fleet: model.fleet.name,
      overrides: inForce.map(overrideToJson),
      lapsed: lapsed.map(({ override, why }) => ({ ...overrideToJson(override), why })),
      cleared: cleared?.map(overrideToJson),
    });
  }
}
