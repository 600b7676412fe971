import fc from 'fast-check';

export const runs = (count) => ({
  seed: Number(process.env.FC_SEED ?? 1),
  numRuns: count * Number(process.env.FC_SCALE ?? 1),
});

const GIB = 1024;
const named = (prefix, count) => Array.from({ length: count }, (_, i) => `${prefix}${i}`);
const rarely = (arbitrary, otherwise) =>
  fc.oneof({ weight: 7, arbitrary: fc.constant(otherwise) }, { weight: 1, arbitrary });
const recordOf = (names, arbitrary) => fc.record(Object.fromEntries(names.map((name) => [name, arbitrary])));
const between = (min, max) => fc.constantFrom(...Array.from({ length: max - min + 1 }, (_, i) => min + i));
const size = (min, max) => ({ cpu: between(min, max), memory: between(min, max).map((gib) => gib * GIB) });

function rule(vms, hosts) {
  const some = (names) => fc.subarray(names, { minLength: 1, maxLength: Math.min(3, names.length) });
  const label = fc.constantFrom(undefined, undefined, 'rack');
  const of = (type, fields) =>
    fc.record({
      type: fc.constant(type),
      priority: fc.constantFrom('required', 'required', 'required', 'high', 'medium', 'low'),
      ...fields,
    });
  const groups = fc.shuffledSubarray(vms, { minLength: 2 }).map(([first, ...rest]) => [[first], rest]);
  return fc.oneof(
    of('spread', { vms: some(vms), across: label, max: fc.constantFrom(1, 1, 2) }),
    of('colocate', { vms: some(vms), within: label }),
    of('pin', { vms: some(vms), hosts: some(hosts) }),
    of('avoid', { vms: some(vms), hosts: fc.subarray(hosts, { minLength: 1, maxLength: 1 }) }),
    of('isolate', { vms: some(vms) }),
    of('separate', { groups }),
    of('limit', { hosts: some(hosts), max: between(1, 3) }),
  );
}

/** Fleets small enough to solve by brute force, and full enough for moves to get in each other's way. */
export const smallFleets = fc.tuple(between(2, 4), between(2, 4)).chain(([hostCount, vmCount]) => {
  const [hosts, vms] = [named('h', hostCount), named('v', vmCount)];
  const host = fc.constantFrom(...hosts);
  const labels = rarely(fc.constant(undefined), 'any').chain((has) =>
    has ? fc.record({ rack: fc.constantFrom('a', 'b', 'c') }) : fc.constant({}),
  );
  return fc
    .record({
      hosts: recordOf(hosts, fc.record({ ...size(4, 7), labels, maintenance: rarely(fc.constant(true), false) })),
      vms: recordOf(
        vms,
        fc.record({ ...size(1, 4), host: rarely(host, undefined), movable: rarely(fc.constant(false), true) }),
      ),
      rules: fc.array(rule(vms, hosts), { maxLength: 4 }),
      now: recordOf(
        vms,
        fc.record({ host, isNew: rarely(fc.constant(true), false), was: rarely(fc.record(size(1, 4)), undefined) }),
      ),
      old: fc.option(fc.record({ host, ...size(1, 3) }), { freq: 2 }),
    })
    .map(({ now, old, rules, ...rest }) => {
      const model = { ...rest, rules: Object.fromEntries(rules.map((one, i) => [`r${i}`, one])) };
      const running = vms
        .filter((vm) => !now[vm].isNew)
        .map((vm) => [
          vm,
          { host: now[vm].host, cpu: model.vms[vm].cpu, memory: model.vms[vm].memory, ...now[vm].was },
        ]);
      return JSON.parse(
        JSON.stringify({ model, running: Object.fromEntries(old ? [...running, ['old', old]] : running) }),
      );
    });
});

/** Two small hosts on which VMs come, go, change size and change places, so that steps must wait for each other's room. */
export const crowdedFleets = fc
  .record({
    vms: fc.array(
      fc.record({
        ...size(1, 3),
        was: rarely(fc.record(size(1, 3)), {}),
        from: fc.constantFrom('a', 'a', 'a', 'b', undefined),
        to: fc.constantFrom('a', 'a', 'b', 'spare', undefined),
      }),
      { minLength: 5, maxLength: 7 },
    ),
    hasSpread: rarely(fc.constant(true), false),
  })
  .map(({ vms, hasSpread }) => {
    const entries = vms.map((vm, i) => [`v${i}`, vm]);
    const declared = entries.filter(([, { to }]) => to);
    const fitting = (host) => {
      const total = (dimension) => declared.reduce((sum, [, vm]) => sum + (vm.to === host ? vm[dimension] : 0), 0);
      return { cpu: Math.max(3, total('cpu')), memory: Math.max(3 * GIB, total('memory')) };
    };
    const onePerHost = [...new Map(declared.map(([name, { to }]) => [to, name])).values()];
    return {
      model: {
        hosts: { a: fitting('a'), b: fitting('b'), spare: { cpu: 32, memory: 32 * GIB } },
        vms: Object.fromEntries(declared.map(([name, { cpu, memory, to }]) => [name, { cpu, memory, host: to }])),
        rules: hasSpread && onePerHost.length > 1 ? { apart: { type: 'spread', vms: onePerHost, max: 1 } } : {},
      },
      running: Object.fromEntries(
        entries
          .filter(([, { from }]) => from)
          .map(([name, { cpu, memory, was, from }]) => [name, { host: from, cpu, memory, ...was }]),
      ),
    };
  });

/** Larger than `smallFleets`, since only their final placements are tried. All rules are required, and sizes repeat. */
export const tierFleets = fc.tuple(between(3, 4), between(4, 6)).chain(([hostCount, vmCount]) => {
  const [hosts, vms] = [named('h', hostCount), named('v', vmCount)];
  const square = (...sizes) => fc.constantFrom(...sizes).map((cpu) => ({ cpu, memory: cpu * GIB }));
  const host = fc.constantFrom(...hosts);
  return fc
    .record({
      hosts: recordOf(hosts, fc.record({ size: square(5, 6, 6), rack: fc.constantFrom('a', 'b') })),
      vms: recordOf(
        vms,
        fc.record({
          size: fc.oneof(square(1, 2, 2, 3, 4), fc.record(size(1, 4))),
          pin: rarely(host, undefined),
          on: fc.option(host, { nil: undefined }),
        }),
      ),
      rules: fc.array(rule(vms, hosts), { maxLength: 3 }),
    })
    .map((drawn) => {
      const each = (record, entry) =>
        Object.fromEntries(Object.entries(record).map(([name, one]) => [name, entry(one)]));
      const model = {
        hosts: each(drawn.hosts, ({ size, rack }) => ({ ...size, labels: { rack } })),
        vms: each(drawn.vms, ({ size, pin }) => ({ ...size, host: pin })),
        rules: Object.fromEntries(drawn.rules.map((one, i) => [`r${i}`, { ...one, priority: 'required' }])),
      };
      return JSON.parse(JSON.stringify({ model, running: each(drawn.vms, ({ on }) => on) }));
    });
});
