import { groupBy } from '../../collections/index.js';
import { counted, figure } from '../../diagnostics/index.js';
import type { Fleet } from '../../fleet/index.js';
import type { Line } from '../text/line.js';
import type { Tense } from './gauge.js';
import { change, fullness, isOverloaded, type HostLoad } from './host-load.js';
import { loadTable } from './load-table.js';
import type { Page } from './page.js';

const MOST_HOSTS = 24;
const HOSTS_IN_SUMMARY = 8;

function commonest(words: readonly string[]): string | undefined {
  return [...groupBy(words, (word) => word)].sort(([, a], [, b]) => b.length - a.length)[0]?.[0];
}

function labelToShow({ rules, hosts }: Fleet): string | undefined {
  const across = [...rules.values()].flatMap((rule) => (rule.type === 'spread' ? (rule.across ?? []) : []));
  const labels = [...hosts.values()].flatMap((host) => [...host.labels.keys()]);
  const known = new Set(labels);
  return commonest(across.filter((label) => known.has(label))) ?? (known.has('rack') ? 'rack' : commonest(labels));
}

function describeRest(rest: readonly HostLoad[]): string {
  const tally = (test: (load: HostLoad) => boolean, what: string): string[] => {
    const count = rest.filter(test).length;
    return count > 0 ? [`${figure(count)} ${what}`] : [];
  };
  const facts = [
    ...tally((load) => change(load) > 0, 'changed'),
    ...tally((load) => load.host.maintenance, 'in maintenance'),
    ...tally((load) => !load.reachable, 'unreachable'),
    ...tally(isOverloaded, 'over 100%'),
  ];
  return `and ${counted(rest.length, 'more host')}${facts.length > 0 ? `: ${facts.join(', ')}` : ''}`;
}

/** Overloaded hosts come first. Drained hosts all look alike, so they leave half of the places to others. */
function notable(loads: readonly HostLoad[], interest: (load: HostLoad) => number): HostLoad[] {
  let drainedPlaces = HOSTS_IN_SUMMARY / 2;
  return loads
    .map((load) => ({ load, over: Number(isOverloaded(load)), interest: interest(load) }))
    .filter((each) => each.over + each.interest > 0)
    .sort((a, b) => b.over - a.over || b.interest - a.interest)
    .map(({ load }) => load)
    .filter(({ host }) => !host.maintenance || drainedPlaces-- > 0)
    .slice(0, HOSTS_IN_SUMMARY);
}

/** Every host's load or, in a large fleet, that of the most changed or the fullest. */
export function hostTable(fleet: Fleet, loads: readonly HostLoad[], tense: Tense, page: Page): Line[] {
  if (loads.length === 0) return [];
  const style = { label: labelToShow(fleet), tense, width: page.width };
  if (!page.overflows(loads.length, MOST_HOSTS)) return loadTable(loads, style);

  const shown = notable(loads, tense === 'change' ? change : fullness);
  if (shown.length === 0) return [];
  return [...loadTable(shown, style), ...page.aside(describeRest(loads.filter((load) => !shown.includes(load))))];
}
