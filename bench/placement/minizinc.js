// A generated fleet as a MiniZinc model, and Gecode's answer to it.
import { readFileSync } from 'node:fs';
import { execa } from 'execa';

const MODEL = new URL('placement.mzn', import.meta.url);
const PRIORITIES = ['high', 'medium', 'low'];
const DIMENSIONS = ['cpu', 'memory'];
const STATUSES = { OPTIMAL_SOLUTION: 'optimal', UNSATISFIABLE: 'infeasible' };

const gcd = (a, b) => (b === 0 ? a : gcd(b, a % b));
const numbered = (names) => new Map(names.map((name, index) => [name, index + 1]));
const matrix = (rows) => `[| ${rows.join(' | ')} |]`;

/** Gives the function that writes a rule as a Boolean expression. */
function ruleWriter(model, hostNumber, vmNumber) {
  const vmSet = (vms) => `{${vms.map((vm) => vmNumber.get(vm))}}`;
  const places = (vms, label) =>
    `[${vms.map((vm) => `host[${vmNumber.get(vm)}]`).map((host) => (label ? `label_${label}[${host}]` : host))}]`;
  const matches = (where, host) =>
    Object.entries(where).every(([label, values]) => [values].flat().includes(model.hosts[host].labels[label]));
  const chosen = ({ where, hosts = [...hostNumber.keys()].filter((host) => matches(where, host)) }) =>
    hosts.map((host) => hostNumber.get(host));
  const allOn = (rule) => rule.vms.map((vm) => `(host[${vmNumber.get(vm)}] in {${chosen(rule)}})`);
  const writers = {
    // Gecode has no reified `all_different`.
    spread: ({ vms, across, priority }) =>
      priority ? `differ(${places(vms, across)})` : `all_different_int(${places(vms, across)}) ::domain`,
    colocate: ({ vms, within }) => `agree(${places(vms, within)})`,
    pin: (rule) => `forall([${allOn(rule)}])`,
    avoid: (rule) => `not exists([${allOn(rule)}])`,
    isolate: ({ vms }) => `apart(${vmSet(vms)}, Vm diff ${vmSet(vms)})`,
    separate: ({ groups }) =>
      `forall([${groups.slice(1).map((group, index) => `apart(${vmSet(group)}, ${vmSet(groups.slice(0, index + 1).flat())})`)}])`,
    limit: (rule) => `limit([${chosen(rule)}], ${rule.max})`,
  };
  return (rule) => writers[rule.type](rule);
}

/** It takes what the generators write: plain numbers, the same labels on every host, and no `max` in a `spread`. */
export function toMiniZinc({ model, running }) {
  const hosts = Object.values(model.hosts);
  const bulk = (vm) => DIMENSIONS.reduce((sum, dimension) => sum + model.vms[vm][dimension] / hosts[0][dimension], 0);
  const vmNames = Object.keys(model.vms).sort((a, b) => bulk(b) - bulk(a));
  const vms = vmNames.map((name) => model.vms[name]);
  const [hostNumber, vmNumber] = [Object.keys(model.hosts), vmNames].map(numbered);
  // The work of `bin_packing_load` grows with the numbers, so they are given in their largest common unit.
  const units = DIMENSIONS.map((dimension) => [...hosts, ...vms].map((each) => each[dimension]).reduce(gcd));
  const amounts = (items) => matrix(DIMENSIONS.map((name, index) => items.map((item) => item[name] / units[index])));
  const labelArray = (label) => {
    const valueNumber = numbered([...new Set(hosts.map(({ labels }) => labels[label]))]);
    return `array[Host] of int: label_${label} = [${hosts.map(({ labels }) => valueNumber.get(labels[label]))}]`;
  };
  const rules = Object.values(model.rules);
  const soft = PRIORITIES.flatMap((priority) => rules.filter((rule) => rule.priority === priority));
  const holds = ruleWriter(model, hostNumber, vmNumber);
  const items = [
    `Host = 1..${hosts.length}`,
    `Vm = 1..${vms.length}`,
    `Dimension = 1..${DIMENSIONS.length}`,
    `SoftRule = 1..${soft.length}`,
    `inService = {${hosts.flatMap(({ maintenance }, index) => (maintenance ? [] : [index + 1]))}}`,
    `room = ${amounts(hosts)}`,
    `size = ${amounts(vms)}`,
    `now = [${vmNames.map((vm) => hostNumber.get(running[vm]?.host) ?? 0)}]`,
    `priority = [${soft.map(({ priority }) => PRIORITIES.indexOf(priority) + 1)}]`,
    ...Object.keys(hosts[0].labels).map(labelArray),
    ...vms.flatMap(({ host }, index) => (host ? [`constraint host[${index + 1}] = ${hostNumber.get(host)}`] : [])),
    ...rules.filter(({ priority }) => !priority).map((rule) => `constraint ${holds(rule)}`),
    ...soft.map((rule, index) => `constraint isBroken[${index + 1}] = not (${holds(rule)})`),
  ];
  return `${readFileSync(MODEL, 'utf8')}\n${items.join(';\n')};\n`;
}

export const hasMiniZinc = async () => !(await execa('minizinc', ['--version'], { reject: false })).failed;

/** The `status` is in the words of `sf`. The limit is on Gecode's own time, so flattening takes nothing from it. */
export async function solveWithGecode(file, limitSeconds) {
  const flags = ['--solver', 'gecode', '--random-seed', '1', '--statistics', '--json-stream', '--output-mode', 'json'];
  const { stdout, durationMs } = await execa('minizinc', [
    ...flags,
    '--solver-time-limit',
    `${1000 * limitSeconds}`,
    file,
  ]);
  const messages = stdout.split('\n').flatMap((line) => (line.trim() ? [JSON.parse(line)] : []));
  const last = (type) => messages.findLast((message) => message.type === type);
  const best = last('solution')?.output.json;
  const { solveTime } = Object.assign({}, ...messages.map(({ statistics }) => statistics));
  return {
    status: STATUSES[last('status')?.status] ?? (best ? 'feasible' : 'unknown'),
    score: best && { high: best.broken[0], medium: best.broken[1], low: best.broken[2], migrations: best.migrations },
    seconds: durationMs / 1000,
    solveSeconds: solveTime,
  };
}
