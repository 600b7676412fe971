// The meaning of a model, written as plainly as possible and solved by trying everything. A state maps each VM to
// `{ hosts, cpu, memory }`, where a VM in the middle of a migration has two hosts.
import { MEANINGS } from './random-goals.js';

const DIMENSIONS = ['cpu', 'memory'];
const PRIORITIES = ['high', 'medium', 'low'];

const rulesOf = (model) => Object.values(model.rules);
const isRequired = (rule) => (rule.priority ?? 'required') === 'required';
const on = (state, host) => Object.keys(state).filter((vm) => state[vm].hosts.includes(host));
const load = (state, host, dimension) => on(state, host).reduce((sum, vm) => sum + state[vm][dimension], 0);
const hostsOf = (state, vms) => vms.flatMap((vm) => state[vm]?.hosts ?? []);

function domain(model, rule, host) {
  const label = rule.across ?? rule.within;
  return label === undefined ? host : model.hosts[host].labels[label];
}

function clash(rule, a, b) {
  if (rule.type === 'isolate') return rule.vms.includes(a) !== rule.vms.includes(b);
  const [first, second] = [a, b].map((vm) => rule.groups.findIndex((group) => group.includes(vm)));
  return first >= 0 && second >= 0 && first !== second;
}

export function holds(model, rule, state) {
  const domains = hostsOf(state, rule.vms ?? []).map((host) => domain(model, rule, host));
  switch (rule.type) {
    case 'spread':
      return domains.every((one) => one !== undefined && domains.filter((other) => other === one).length <= rule.max);
    case 'colocate':
      return domains.every((one) => one !== undefined && one === domains[0]);
    case 'pin':
    case 'avoid':
      return domains.every((host) => rule.hosts.includes(host) === (rule.type === 'pin'));
    case 'constraint': {
      const hostOf = (vm) => state[vm].hosts[0];
      return rule.goals.every((goal) => MEANINGS.get(goal)(hostOf, (vm) => model.hosts[hostOf(vm)].labels));
    }
    case 'limit':
      return rule.hosts.every((host) => on(state, host).length <= rule.max);
    default:
      return Object.keys(model.hosts).every((host) =>
        on(state, host).every((a) => on(state, host).every((b) => !clash(rule, a, b))),
      );
  }
}

/** Whether `vm`, which the state already has on `host`, was allowed to arrive there from `from`. */
export function mayArrive(model, state, vm, host, from) {
  const declared = model.vms[vm];
  if (model.hosts[host].maintenance) return false;
  if (from !== undefined && (declared.movable === false || declared.host === state[vm].start)) return false;
  if (DIMENSIONS.some((d) => state[vm][d] > 0 && load(state, host, d) > model.hosts[host][d])) return false;
  return rulesOf(model).every((rule) => {
    if (!isRequired(rule) || rule.type === 'colocate' || rule.type === 'constraint') return true;
    if (rule.type === 'limit') return !rule.hosts.includes(host) || on(state, host).length <= rule.max;
    if (rule.type === 'isolate' || rule.type === 'separate') return on(state, host).every((b) => !clash(rule, vm, b));
    if (!rule.vms.includes(vm)) return true;
    if (rule.type !== 'spread') return rule.hosts.includes(host) === (rule.type === 'pin');
    const here = domain(model, rule, host);
    if (here === undefined) return false;
    if (from !== undefined && domain(model, rule, from) === here) return true;
    const inDomain = (member) => hostsOf(state, [member]).some((at) => domain(model, rule, at) === here);
    return rule.vms.filter(inDomain).length <= rule.max;
  });
}

/** Whether `vm`, which the state already has at its larger size, was allowed to grow from `before`. */
export function mayGrow(model, state, vm, before) {
  const [host] = state[vm].hosts;
  return DIMENSIONS.every((d) => state[vm][d] <= before[d] || load(state, host, d) <= model.hosts[host][d]);
}

/** Broken soft rules by priority, or undefined if the state does not make the model true. */
export function brokenIn(model, state) {
  const isDone = ([vm, declared]) =>
    state[vm] &&
    DIMENSIONS.every((d) => state[vm][d] === declared[d]) &&
    (declared.host ?? state[vm].hosts[0]) === state[vm].hosts[0];
  const isSound = ([host, declared]) =>
    DIMENSIONS.every((d) => load(state, host, d) <= declared[d]) && !(declared.maintenance && on(state, host).length);
  if (!Object.entries(model.vms).every(isDone) || !Object.entries(model.hosts).every(isSound)) return undefined;
  const broken = rulesOf(model).filter((rule) => !holds(model, rule, state));
  if (broken.some(isRequired)) return undefined;
  return PRIORITIES.map((priority) => broken.filter((rule) => rule.priority === priority).length);
}

export const startOf = (running) =>
  Object.fromEntries(
    Object.entries(running).map(([vm, { host, cpu, memory }]) => [vm, { start: host, hosts: [host], cpu, memory }]),
  );

const isBefore = (a, b) => (a.map((value, i) => value - b[i]).find(Boolean) ?? 0) < 0;

function* successors(model, state) {
  for (const [vm, { cpu, memory }] of Object.entries(model.vms)) {
    const now = state[vm];
    const resized = now && { ...state, [vm]: { ...now, cpu, memory } };
    if (resized && mayGrow(model, resized, vm, now)) yield { next: resized, migrations: 0 };
    for (const host of Object.keys(model.hosts)) {
      const next = { ...state, [vm]: { cpu, memory, ...now, hosts: [host] } };
      if (host !== now?.hosts[0] && mayArrive(model, next, vm, host, now?.hosts[0]))
        yield { next, migrations: now ? 1 : 0 };
    }
  }
}

/** `[high, medium, low, migrations]` of the best state that safe steps reach, or undefined if they reach none. */
export function bestScore(model, running) {
  const start = startOf(Object.fromEntries(Object.entries(running).filter(([vm]) => vm in model.vms)));
  const seen = new Set();
  let best;
  for (let migrations = 0, layer = [start]; layer.length > 0; migrations++) {
    const further = [];
    for (let state; (state = layer.pop());) {
      const key = JSON.stringify(
        Object.keys(model.vms).map((vm) => state[vm] && [state[vm].hosts, state[vm].cpu, state[vm].memory]),
      );
      if (seen.has(key)) continue;
      seen.add(key);
      const broken = brokenIn(model, state);
      if (broken && (!best || isBefore([...broken, migrations], best))) best = [...broken, migrations];
      for (const step of successors(model, state)) (step.migrations ? further : layer).push(step.next);
    }
    layer = further;
  }
  return best;
}

/** The state once the step has started, and whether that was safe. */
function started(model, before, step) {
  const { vm, action } = step;
  const [was, wanted] = [before[vm], model.vms[vm]];
  if (action === 'delete') return { state: before, isSafe: true };
  if (action === 'resize') {
    const larger = { ...was, cpu: Math.max(was.cpu, wanted.cpu), memory: Math.max(was.memory, wanted.memory) };
    const state = { ...before, [vm]: larger };
    return { state, isSafe: mayGrow(model, state, vm, was) };
  }
  const host = step.to ?? step.host;
  const arrived = { cpu: wanted.cpu, memory: wanted.memory, ...was, hosts: [...(was?.hosts ?? []), host] };
  const state = { ...before, [vm]: arrived };
  return { state, isSafe: mayArrive(model, state, vm, host, step.from) };
}

function ended(model, before, { vm, action, to }) {
  const { [vm]: was, ...others } = before;
  if (action === 'delete') return others;
  const change = action === 'migrate' ? { hosts: [to] } : { cpu: model.vms[vm].cpu, memory: model.vms[vm].memory };
  return { ...others, [vm]: { ...was, ...change } };
}

const possibleSteps = (steps, done) =>
  steps.filter(({ id, after }) => !done.has(id) && after.every((one) => done.has(one)));

/** Runs the steps in one overlap that `after` allows, chosen by `pick`. Returns the unsafe steps and the end state. */
export function runOverlapped(model, running, steps, pick) {
  let state = startOf(running);
  const [begun, done, unsafe] = [new Set(), new Set(), []];
  for (let possible; (possible = possibleSteps(steps, done)).length > 0;) {
    const waiting = possible.filter((step) => !begun.has(step.id));
    // Starting is what can do harm, so favour it.
    const step = pick(waiting.length > 0 && pick([true, true, false]) ? waiting : possible);
    if (begun.has(step.id)) {
      done.add(step.id);
      state = ended(model, state, step);
      continue;
    }
    begun.add(step.id);
    const next = started(model, state, step);
    if (!next.isSafe) unsafe.push(step.id);
    state = next.state;
  }
  return { unsafe, state };
}

/** Tries every overlap that `after` allows. Two steps of one VM at once count as unsafe. */
export function hasUnsafeOverlap(model, running, steps) {
  const seen = new Set();
  const visit = (state, begun, done) => {
    const key = steps.map(({ id }) => begun.has(id) + done.has(id)).join('');
    if (seen.size === seen.add(key).size) return false;
    return possibleSteps(steps, done).some((step) => {
      if (begun.has(step.id)) return visit(ended(model, state, step), begun, new Set(done).add(step.id));
      if (steps.slice(0, steps.indexOf(step)).some(({ vm, id }) => vm === step.vm && !done.has(id))) return true;
      const next = started(model, state, step);
      return !next.isSafe || visit(next.state, new Set(begun).add(step.id), done);
    });
  };
  return visit(startOf(running), new Set(), new Set());
}

/** Whether the model's rules of these names leave no plan, and leave one as soon as any of them goes. */
export function isMinimalConflict(model, running, names) {
  const hasPlan = (some) =>
    bestScore({ ...model, rules: some.map((name) => model.rules[name]) }, running) !== undefined;
  return !hasPlan(names) && names.every((dropped) => hasPlan(names.filter((name) => name !== dropped)));
}
