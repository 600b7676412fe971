// Generated descriptions. Each comes with the result that it must give, worked out here in plain JavaScript.

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const lines = (count, make) => times(count, make).join('\n');
const mapping = (count, make) => Object.fromEntries(times(count, make));

const SERVICES_PER_RACK = 19;
const PLANS = [
  ['Worker', 1],
  ['Cache', 4],
  ['Store', 12],
];

const TEMPLATES = `
Part extends { role TBD; number TBD; address (role ++ "-" ++ number ++ "." ++ site); }
Rack extends Part { role "rack"; slots 40; watts (slots * 350); }
Service extends Part {
  role "service";
  threads 1;
  heap ((threads * 512) + reserve);
  rack TBD;
  rackSlots TBD;
  load ((threads * 1000) / rackSlots);
  class IF (threads >= 4) THEN "heavy" ELSE "light" FI;
  labels [role, class];
}
Worker extends Service;
Cache extends Service { threads 4; }
Store extends Cache { threads 12; }`;

/** Services on racks: prototypes four deep, links forwards, backwards and across, operators and vectors. */
export function estate(components) {
  const racks = Math.ceil(components / (SERVICES_PER_RACK + 1));
  const services = components - racks;
  const slotsOf = (rack) => 24 + (rack % 5) * 6;
  const backupOf = (service) => (service * 11 + 3) % services;
  const address = (role, number) => `${role}-${number}.example.test`;

  const rackLine = (n) => `    rack${n} extends Rack { number ${n}; slots ${slotsOf(n)}; }`;
  const serviceLine = (n) =>
    `    service${n} extends ${PLANS[n % PLANS.length][0]} { number ${n}; rack racks:rack${n % racks}:address; ` +
    `rackSlots racks:rack${n % racks}:slots; backup service${backupOf(n)}:address; }`;
  const text = `${TEMPLATES}
sfConfig extends {
  site "example.test";
  reserve 128;
  racks extends {\n${lines(racks, rackLine)}\n  }
  services extends {\n${lines(services, serviceLine)}\n  }
}`;

  const part = (role, number) => ({ role, number, address: address(role, number) });
  const service = (n) => {
    const [, threads] = PLANS[n % PLANS.length];
    const rackSlots = slotsOf(n % racks);
    const weight = threads >= 4 ? 'heavy' : 'light';
    return {
      ...part('service', n),
      threads,
      heap: threads * 512 + 128,
      rack: address('rack', n % racks),
      rackSlots,
      load: Math.trunc((threads * 1000) / rackSlots),
      class: weight,
      labels: ['service', weight],
      backup: address('service', backupOf(n)),
    };
  };
  const result = {
    site: 'example.test',
    reserve: 128,
    racks: mapping(racks, (n) => [`rack${n}`, { ...part('rack', n), slots: slotsOf(n), watts: slotsOf(n) * 350 }]),
    services: mapping(services, (n) => [`service${n}`, service(n)]),
  };
  return { text, result };
}

/** Each component waits for the next, through a link and an operator. */
export function linkChain(components) {
  const last = components - 1;
  const line = (n) => `c${n} extends { remaining ${n === last ? '0' : `(c${n + 1}:remaining + 1)`}; }`;
  return {
    text: `sfConfig extends {\n${lines(components, line)}\n}`,
    result: mapping(components, (n) => [`c${n}`, { remaining: last - n }]),
  };
}

/** Each component extends the next. */
export function prototypeChain(components) {
  const last = components - 1;
  const line = (n) => `c${n} extends ${n === last ? `{ step ${n}; echo step; }` : `c${n + 1} { step ${n}; }`}`;
  return {
    text: `sfConfig extends {\n${lines(components, line)}\n}`,
    result: mapping(components, (n) => [`c${n}`, { step: n, echo: n }]),
  };
}
