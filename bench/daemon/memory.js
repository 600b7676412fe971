// Whether a daemon's memory grows over idle rounds.
const SPANS = 5;
/** With no leak, samples differ by up to 300 KiB of heap and a tenth of the resident memory. */
const MOST_HEAP_GROWTH_KIB = 1024;
const MOST_RESIDENT_GROWTH_PERCENT = 20;

export async function memoryOver(ask, hosts, rounds) {
  const samples = [await ask('memory')];
  for (let span = 0; span < SPANS; span++) {
    await ask('idle', { count: rounds / SPANS });
    samples.push(await ask('memory'));
  }
  return { hosts, rounds: rounds.toLocaleString('en'), samples };
}

/** The last sample is set against the least, since what the start has left would hide a leak while it is given back. */
function rangeOf(samples, key) {
  return { first: samples[0][key], least: Math.min(...samples.map((each) => each[key])), last: samples.at(-1)[key] };
}

export function memoryRow({ hosts, rounds, samples }) {
  const cell = (key, digits) =>
    Object.values(rangeOf(samples, key))
      .map((figure) => figure.toFixed(digits))
      .join(', ');
  return {
    Hosts: String(hosts),
    Rounds: rounds,
    'Heap: first, least, last (MiB)': cell('heap', 2),
    'Resident (MiB)': cell('rss', 0),
  };
}

export function memoryTargets({ hosts, rounds, samples }) {
  const [heap, resident] = ['heap', 'rss'].map((key) => rangeOf(samples, key));
  const what = `${rounds} rounds on ${hosts} hosts`;
  return [
    { what: `${what}: KiB more heap`, value: (heap.last - heap.least) * 1024, most: MOST_HEAP_GROWTH_KIB },
    {
      what: `${what}: percent more resident memory`,
      value: 100 * (resident.last / resident.least - 1),
      most: MOST_RESIDENT_GROWTH_PERCENT,
    },
  ];
}
