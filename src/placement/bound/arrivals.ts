// VMs that need a host may find none with room, and then others must make way.
import { sumOf } from '../../collections/index.js';
import { NOWHERE } from '../instance.js';
import { piecesIn } from '../proof/shortage.js';
import type { Unit } from '../unit.js';
import { overload, sumDisjoint, type Survey } from './violations.js';

const SIZES_TRIED = 32;
const FEW_UNITS = 8;
/** In looks at a host with one number of arrivals. */
const WORK = 60_000;

/** Units that each need at least `demand`. */
interface Queue {
  readonly demand: Float64Array;
  readonly units: readonly Unit[];
}

/** The migrations that mend the hosts and also make room for the largest units that have no host. */
export function boundWithArrivals(survey: Survey): number {
  const { units, forced, ofRules } = survey;
  const queues = queuesOf(survey);
  if (queues.length === 0) return 0;
  // A VM that leaves for a rule frees room too. So either the rules count and their VMs are as good as gone, or neither.
  const bounds = (ofRules.length > 0 ? [[], ofRules] : [[]]).map((breaches) => {
    const gone = new Set<number>();
    return sumDisjoint(units.instance, [...forced, ...breaches], gone).migrations + evictions(survey, queues, gone);
  });
  return Math.max(...bounds);
}

function queuesOf({ units, standing }: Survey): Queue[] {
  const homeless = units.all.filter((unit) => unit.vms.every((vm) => standing.hostOf[vm] === NOWHERE));
  const largest = units.bySize(homeless).slice(0, SIZES_TRIED);
  const confined = homeless.filter((unit) => units.candidates(unit) !== units.everyHost).slice(0, SIZES_TRIED);
  return [
    ...largest.map(([first]) => {
      const { demand } = first!;
      return {
        demand,
        units: largest.filter(([one]) => one!.demand.every((amount, d) => amount >= demand[d]!)).flat(),
      };
    }),
    ...confined.map((unit) => ({ demand: unit.demand, units: [unit] })),
  ];
}

function evictions({ units, standing, residents }: Survey, queues: readonly Queue[], gone: Set<number>): number {
  const { everyHost, width, room, instance } = units;
  const staying = everyHost.map((host) => (residents.get(host) ?? []).filter((vm) => !gone.has(vm)));
  const needOn = (host: number, arriving?: Float64Array): number =>
    overload(units, standing, host, staying[host]!, arriving)?.need ?? 0;
  const needs = everyHost.map((host) => needOn(host));
  const [free, clearable] = [room.slice(), room.slice()];
  for (const host of everyHost)
    for (const vm of staying[host]!)
      for (let d = 0; d < width; d++) {
        free[host * width + d]! -= instance.shapes[vm]![d]!;
        if (!standing.mayLeave[vm]) clearable[host * width + d]! -= instance.shapes[vm]![d]!;
      }

  let [extra, work] = [0, WORK];
  for (const { demand, units: waiting } of queues) {
    const placesOn = (host: number, space: Float64Array): number => {
      let places = waiting.length;
      for (let d = 0; d < width; d++)
        if (demand[d]! > 0) places = Math.min(places, piecesIn(space[host * width + d]!, demand[d]!));
      return Math.max(0, places);
    };
    const hosts = everyHost.filter(
      (host) => waiting.length > FEW_UNITS || waiting.some((one) => units.allows(one, host)),
    );
    if (sumOf(hosts, (host) => placesOn(host, free)) >= waiting.length) continue;
    const looks = sumOf(hosts, (host) => placesOn(host, clearable));
    if (looks > work) continue;
    work -= looks;
    const prices = hosts.flatMap((host) => {
      const costs = [0];
      for (let count = 1; count <= placesOn(host, clearable); count++) {
        const arriving = demand.map((amount) => amount * count);
        costs.push(Math.max(costs.at(-1)!, needOn(host, arriving) - needs[host]!));
      }
      return convexSteps(costs);
    });
    const cheapest = Float64Array.from(prices).sort().subarray(0, waiting.length);
    extra = Math.max(extra, Math.ceil(sumOf(cheapest, (price) => price) - 1e-6));
  }
  return sumOf(needs, (need) => need) + extra;
}

/** The steps of the highest convex curve under the costs. They rise, so the cheapest of many hosts' steps are a bound. */
function convexSteps(costs: readonly number[]): number[] {
  const runs: { rise: number; length: number }[] = [];
  for (let at = 1; at < costs.length; at++) {
    const run = { rise: costs[at]! - costs[at - 1]!, length: 1 };
    for (let last; (last = runs.at(-1)) && last.rise * run.length > run.rise * last.length; runs.pop()) {
      run.rise += last.rise;
      run.length += last.length;
    }
    runs.push(run);
  }
  return runs.flatMap(({ rise, length }) => Array<number>(length).fill(rise / length));
}
