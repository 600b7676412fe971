import { didYouMean, quoted } from '../diagnostics/index.js';
import {
  deref,
  domainError,
  Halted,
  label as tryValues,
  listOf,
  restrictToValues,
  typeError,
  Var,
} from '../logic/index.js';
import type { Engine, Natives, Term } from '../logic/index.js';
import { labelTerm, type HostTable } from './host-table.js';
import { itemsIn } from './vocabulary.js';

export function labelNatives(table: HostTable): Natives {
  const label = (engine: Engine, host: Term, name: Term, fallback: Term | undefined, value: Term): boolean => {
    if (typeof name !== 'string') throw typeError('atom', 'the name of a label', name);
    if (fallback !== undefined && typeof fallback === 'object')
      throw typeError('atomic', 'a word or an integer as the default', fallback);
    if (host instanceof Var) {
      engine.spend(table.names.length);
      const [column, wanted] = [table.column(name, fallback), labelTerm(value)];
      const hosts = table.names.filter((_, at) =>
        wanted instanceof Var ? column[at] !== undefined : column[at] === wanted,
      );
      // One host after another, since `findall`, `forall` and `\+` would take a range for a single answer.
      const lookUp = (): boolean => label(engine, deref(host), name, fallback, deref(value));
      return (
        hosts.length > 0 && restrictToValues(engine, host, hosts) && engine.run(() => tryValues(engine, [host]), lookUp)
      );
    }
    const position = table.positions.get(host);
    if (position === undefined) {
      const hint = itemsIn(host)
        ? 'for a list of hosts, use `labels`'
        : 'for the name of a VM, first ask `host(Name, Host)`';
      throw domainError('host', 'a host', host, hint);
    }
    const found = table.labels.get(name)?.[position] ?? fallback;
    return found !== undefined && engine.unify(labelTerm(value), labelTerm(found));
  };
  return {
    'label/3': (engine, [host, name, value]) => label(engine, host!, name!, undefined, value!),
    'label/4': (engine, [host, name, fallback, value]) => label(engine, host!, name!, fallback, value!),
    'labels/3': (engine, [list, name, values]) => {
      const hosts = itemsIn(list!);
      if (!hosts) throw typeError('list', 'a list of hosts', list!, 'for one host, use `label`');
      engine.spend(hosts.length);
      const given = itemsIn(values!);
      const each = given?.length === hosts.length ? given : hosts.map(() => new Var());
      const steps = hosts.map((host, at) => () => label(engine, deref(host), name!, undefined, deref(each[at]!)));
      return engine.unify(values!, listOf(each)) && engine.run(...steps);
    },
  };
}

/** Ends goals that are tried early and ask for a VM that is not placed yet. No goal can catch it. */
export class NotYet extends Halted {}

export function hostNatives(table: HostTable, hostVariables: ReadonlyMap<string, Var>): Natives {
  return {
    'host/2': (engine, [vm, host]) => {
      if (typeof vm !== 'string') throw typeError('atom', 'the name of a VM', vm!);
      const found = deref(hostVariables.get(vm) ?? vm);
      if (found instanceof Var) throw new NotYet(`${quoted(vm)} has no host yet`, undefined);
      if (table.positions.has(found)) return engine.unify(host!, found);
      throw domainError(
        'vm',
        'a VM that the rule lists',
        vm,
        didYouMean(vm, hostVariables.keys()) ?? 'add it to `vms`',
      );
    },
  };
}
