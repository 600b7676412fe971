// What a policy can read beside the model itself: metrics, and what is observed of hosts and VMs.
import { quoted } from '../../diagnostics/index.js';
import { isReachable, type Snapshot, type Usage } from '../../fleet/index.js';
import { addInput, Lacking, type Attribute, type Component, type Input } from '../../language/index.js';
import { DATA_KEYS, ENTRY_KINDS, FLEET_KEYS, kindOf, METRIC_KINDS } from '../smartfrog/kinds.js';
import type { Entry } from '../smartfrog/roster.js';
import type { World } from './dynamics.js';

const OBSERVED = ['up', 'cpu', 'memory'];
/** The fleet document's defaults, so that a guard can read what nobody has written. */
const DEFAULTS = { hosts: { maintenance: false }, vms: { movable: true, protect: false } };

const NO_WORLD: World = {
  reading: () => ({ unknown: 'no metric has been read' }),
  snapshot: () => undefined,
};

type Sighting = Readonly<Record<'up' | 'cpu' | 'memory' | 'host', Input>>;

function unseen(why: string): Sighting {
  const lacking = new Lacking(why);
  return { up: lacking, cpu: lacking, memory: lacking, host: lacking };
}

const UNREPORTED = new Lacking('its provider does not report it');

function upOn(host: string, usage: Usage | undefined): Sighting {
  return { up: true, cpu: usage?.cpu ?? UNREPORTED, memory: usage?.memory ?? UNREPORTED, host };
}

function sightOfHost(name: string, snapshot: Snapshot): Sighting {
  if (!isReachable(snapshot, name)) return { ...unseen('the host is unreachable'), up: false };
  return upOn(name, snapshot.hosts.get(name)?.metrics);
}

function sightOfVm(name: string, snapshot: Snapshot): Sighting {
  const vm = snapshot.vms.get(name);
  if (!vm) {
    const mayBeHidden = [...snapshot.hosts.values()].some(({ neverSeen }) => neverSeen);
    return mayBeHidden ? unseen('it may be on an unreachable host') : { ...unseen('no host has it'), up: false };
  }
  const { host, running, metrics } = vm;
  if (!isReachable(snapshot, host)) return { ...unseen(`its host ${quoted(host)} is unreachable`), host };
  return running ? upOn(host, metrics) : { ...unseen('it is stopped'), up: false, host };
}

export class Inputs {
  #world = NO_WORLD;

  constructor(
    entries: Iterable<Entry>,
    private readonly metrics: ReadonlyMap<Component, string>,
  ) {
    for (const [component, name] of metrics)
      addInput(component, 'value', `${name}:value`, () => {
        const reading = this.#world.reading(name);
        return 'value' in reading ? reading.value : new Lacking(reading.unknown);
      });
    for (const entry of entries) this.#addTo(entry);
  }

  in<Result>(world: World, evaluate: () => Result): Result {
    this.#world = world;
    try {
      return evaluate();
    } finally {
      this.#world = NO_WORLD;
    }
  }

  keysOf({ key }: Attribute): readonly string[] | undefined {
    return key === 'observed' ? OBSERVED : undefined;
  }

  whyFixed(target: Component, key: string): string | undefined {
    const isObserved = key === 'observed' && ['Host', 'VM'].includes(kindOf(target) ?? '');
    if (isObserved || (key === 'value' && this.metrics.has(target))) return 'observed values are read-only';
    return key === 'name' && kindOf(target) === 'Fleet' ? 'the VMs are marked with the name of their fleet' : undefined;
  }

  meaningfulIn(target: Component): readonly string[] | undefined {
    const kind = kindOf(target);
    if (kind === undefined)
      return DATA_KEYS.has(target.name) || target.name === 'env' || target.name === 'fence' ? undefined : [];
    const { keys } = ENTRY_KINDS.get(kind) ?? METRIC_KINDS.get(kind) ?? { keys: FLEET_KEYS };
    return [...keys, 'name', 'when'];
  }

  #addTo({ name, kind: { section }, component }: Entry): void {
    if (section !== 'hosts' && section !== 'vms') return;
    const sight = (): Sighting => {
      const snapshot = this.#world.snapshot();
      if (typeof component.find('count')?.value === 'number' && !component.parent?.find(name)?.declared.memberOf)
        return unseen('an entry with a `count` stands for several; use an `Array`');
      if (!snapshot) return unseen('the hosts have not been observed');
      return section === 'hosts' ? sightOfHost(name, snapshot) : sightOfVm(name, snapshot);
    };
    // Always the same object, so that its component is made only once.
    let observed: Input | undefined;
    addInput(
      component,
      'observed',
      `${name}:observed`,
      () => (observed ??= { up: () => sight().up, cpu: () => sight().cpu, memory: () => sight().memory }),
    );
    const implied: [string, () => Input][] = Object.entries(DEFAULTS[section]).map(([key, value]) => [
      key,
      () => value,
    ]);
    if (section === 'vms') implied.push(['host', () => sight().host]);
    for (const [key, read] of implied) if (!isInScope(component, key)) addInput(component, key, `${name}:${key}`, read);
  }
}

/** An attribute further out must not be hidden from the links that look for it. */
function isInScope(component: Component | undefined, key: string): boolean {
  for (; component; component = component.parent) if (component.has(key)) return true;
  return false;
}
