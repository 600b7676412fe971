import type { Warn } from '../state/index.js';
import { stateFlags, modelArgument } from './shared/flags.js';
import { printJson } from './shared/output.js';
import { SfCommand } from './shared/sf-command.js';

export class History extends SfCommand {
  static override summary = 'Show who applied what, and what the daemon decided';
  static override description = 'Reads only the state: it takes no lock and contacts no host. The newest is first.';
  static override examples = [
    { description: 'Look at the latest runs and decisions', command: 'sf history' },
    { description: 'List them all, with their steps', command: 'sf history --full' },
  ];
  static override args = modelArgument;
  static override flags = stateFlags;

  async run(): Promise<void> {
    const { args, flags } = await this.parse(History);
    const [{ modelFor }, { stateStoreOf }, { showHistory }, { showProblems }] = await Promise.all([
      import('./shared/model.js'),
      import('../workspace/state-store.js'),
      import('../ui/history.js'),
      import('../ui/problems.js'),
    ]);
    const model = await modelFor(args.model, flags);
    const store = stateStoreOf(model, flags.state);
    const warn: Warn = (problem) => showProblems(process, [problem]);
    const runs = (await store.history(warn)).toReversed();
    const decisions = (await store.decisions(warn)).toReversed();
    const history = { fleet: model.fleet.name, runs, decisions };
    if (flags.json) printJson({ version: 1, ...history });
    else showHistory(process, { ...history, all: flags.full });
  }
}
