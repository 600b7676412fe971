// Stdout gets the declarations alone, so that it can be sent to a file.
import { counted, displayPath, error, listed, printable, quoted, warning } from '../../diagnostics/index.js';
import { formatSize, sameSize } from '../../fleet/index.js';
import type { Model } from '../../model/index.js';
import { declarationsText, entryOf } from '../../model/write-declarations.js';
import { NOTHING_RUN } from '../../plan/index.js';
import type { Screen } from '../../ui/index.js';
import { chooseAdoption } from '../../workspace/adoption.js';
import { printJson } from './output.js';
import { underLock, withControls, type RunFlags } from './running.js';

type ImportFlags = RunFlags & { readonly vm: string[] | undefined };

/** Whether all that was chosen is now this fleet's. */
export function importVms(model: Model, screen: Screen, flags: ImportFlags): Promise<boolean> {
  const { fleet, path } = model;
  const session = { command: 'import', model, screen, flags } as const;
  screen.problems(model.warnings);
  return underLock(session, async (locked) => {
    const snapshot = await locked.observe();
    const { tasks, vms, warnings } = chooseAdoption(model, snapshot, flags.vm);
    screen.problems(warnings);
    const withThem = { ...fleet, vms: new Map([...fleet.vms, ...vms.map((vm) => [vm.name, vm] as const)]) };
    const { done, failed, heldBack } =
      tasks.length === 0
        ? NOTHING_RUN
        : await withControls(session, (options) => locked.perform(tasks, snapshot, options, withThem));

    const missed = new Set([...failed.map(({ step }) => step), ...heldBack].map(({ vm }) => vm));
    const ours = vms.filter(({ name }) => !missed.has(name));
    // A member of a counted name has no entry of its own.
    const entries = Object.fromEntries(
      ours.flatMap((vm) => (vm.declaredAs === vm.name ? [[vm.name, entryOf(vm, fleet)]] : [])),
    );
    const text = Object.keys(entries).length === 0 ? '' : declarationsText(entries, fleet, path);
    const failures = failed.map(({ step: { vm }, error: why }) => ({ vm, error: why }));
    const imported = done.map(({ vm }) => vm);
    if (flags.json) printJson({ version: 1, imported, failed: failures, vms: entries, declarations: text });
    else process.stdout.write(printable(text));

    screen.problems([
      ...failures.map(({ vm, error: why }) => error(`${quoted(vm)} was not imported: ${why}`)),
      ...(heldBack.length > 0 ? [error(`the run ended before ${listed(heldBack.map(({ vm }) => quoted(vm)))}`)] : []),
      ...ours.flatMap(({ name, size }) => {
        const declared = fleet.vms.get(name)?.size ?? size;
        const hint = 'change the declaration, or the next apply resizes it';
        return sameSize(size, declared)
          ? []
          : warning(`${quoted(name)} has ${formatSize(size)}, and the model says ${formatSize(declared)}`, { hint });
      }),
    ]);
    const undeclared = ours.filter(({ name }) => !fleet.vms.has(name)).map(({ name }) => name);
    const next =
      undeclared.length === 0 ? '' : ` Add the declaration of ${listed(undeclared)} to ${displayPath(path)}.`;
    if (!flags.json) process.stderr.write(printable(`Imported ${counted(imported.length, 'VM')}.${next}\n`));
    return missed.size === 0;
  });
}
