import { append } from '../../collections/index.js';
import { listed } from '../../diagnostics/index.js';
import { changedSettings, describeSource, isReachable, lateValuesOf, lookUpIn, markFor } from '../../fleet/index.js';
import type { Fleet, LateValue, LookUp, ObservedVm, Snapshot, Source, Vm } from '../../fleet/index.js';
import type { Explanation, LateFacts, Step } from '../plan.js';
import { whyUpdate } from '../triage.js';

const distinct = (texts: readonly string[]): string[] => [...new Set(texts)];
const settingsOf = (values: readonly LateValue[]): string[] => distinct(values.map(({ path }) => path[0]));
const anyOf = (values: readonly Source[]): string =>
  listed(distinct(values.map(describeSource)), { most: 3, joiner: 'or' });

/** What a plan's steps do to late values, and so which VMs need an update. Ask it in the order of `dependsOn`. */
export class Forecast {
  /** The VMs that need an update, and that cannot have one until an unreachable host answers. */
  readonly held: string[] = [];
  readonly #actions = new Map<string, Step['action'][]>();
  /** Hosts as they will be, and outputs as they are now. */
  readonly #foreseen: LookUp;

  constructor(
    private readonly fleet: Fleet,
    private readonly snapshot: Snapshot,
    placement: ReadonlyMap<string, string>,
    private readonly cutOff: ReadonlySet<string>,
  ) {
    this.#foreseen = lookUpIn(snapshot, (vm) => placement.get(vm));
  }

  /** Tells it of a step that does not come from `update`. */
  expect(vm: string, action: Step['action']): void {
    append(this.#actions, vm, action);
  }

  create(vm: Vm): LateFacts {
    return { values: this.#describe(vm), changed: [], conditional: false };
  }

  /** Undefined if the VM gets no update. */
  update(vm: Vm, seen: ObservedVm): { why: Explanation; late: LateFacts } | undefined {
    if (!isReachable(this.snapshot, seen.host)) return undefined;
    const values = lateValuesOf(vm.settings);
    const fingerprint = seen.fingerprint ?? markFor(this.fleet.name, vm, lookUpIn(this.snapshot)).fingerprint;
    const differing = changedSettings(fingerprint, vm.settings, this.#foreseen);
    // A hand-written snapshot need not have outputs.
    const changed = seen.fingerprint
      ? differing
      : settingsOf(values.filter((value) => !value.output && this.#mayChange(value))).filter((key) =>
          differing.includes(key),
        );
    const edited = changedSettings(fingerprint, vm.settings).filter((key) => changed.includes(key));
    const following = values.filter(({ path: [key] }) => changed.includes(key) && !edited.includes(key));
    const certain = this.#explain(following, whyUpdate(vm, seen, edited));
    if (this.cutOff.has(vm.name)) {
      if (certain) this.held.push(vm.name);
      return undefined;
    }

    const unknown = settingsOf(values.filter((value) => this.#foreseen(value) === undefined));
    // A host's name is foreseen, but a VM that moves meanwhile may be given a passing value, or none.
    const isInDoubt = ({ output, path }: LateValue): boolean =>
      output !== undefined || unknown.includes(path[0]) || this.#actions.has(vm.name);
    const doubts = values.filter((value) => this.#mayChange(value) && isInDoubt(value));
    const willBeKnown = (value: Source): boolean => this.#foreseen(value) !== undefined || this.#actions.has(value.vm);
    if (!certain && (doubts.length === 0 || !values.every(willBeKnown))) return undefined;
    const late = {
      values: this.#describe(vm),
      changed: distinct([...changed, ...settingsOf(doubts)]).sort(),
      conditional: !certain,
    };
    this.expect(vm.name, 'update');
    return { why: certain ?? { reason: 'settings', because: `only if ${anyOf(doubts)} changes` }, late };
  }

  /** Any step may change an output, but for one that only starts a VM: what it had before it stopped is not known. */
  #mayChange({ vm, output }: Source): boolean {
    const actions = this.#actions.get(vm) ?? [];
    if (actions.includes('create') || actions.includes('migrate')) return true;
    return output !== undefined && actions.length > 0 && this.snapshot.vms.get(vm)?.running === true;
  }

  #describe({ settings }: Vm): LateFacts['values'] {
    return lateValuesOf(settings).map((value) => ({
      setting: value.path.join('.'),
      from: describeSource(value),
      known: !this.#mayChange(value) && this.#foreseen(value) !== undefined,
    }));
  }

  /** `following` are the late values of the settings that differ though they were not edited. */
  #explain(following: readonly LateValue[], other: Explanation | undefined): Explanation | undefined {
    if (following.length === 0) return other;
    const moves = following.filter((value) => !value.output && this.#mayChange(value));
    const because =
      moves.length > 0
        ? listed(distinct(moves.map((move) => `${describeSource(move)} becomes ${this.#foreseen(move) as string}`)), {
            most: 3,
          })
        : `${anyOf(following)} has changed`;
    return { reason: 'settings', because: other ? `${because}; ${other.because}` : because };
  }
}
