// Whether a daemon's memory grows over idle rounds.
const SPANS = 5;
/** With no leak, the heap gains up to 170 KiB on 50 hosts and 350 on 500, and the resident memory a tenth. */
const mostHeapGrowthKiB = (hosts) => 400 + hosts;
const MOST_RESIDENT_GROWTH_PERCENT = 20;

export async function memoryOver(ask, hosts, rounds) {
  const samples = [await ask('memory')];
  for (let span = 0; span < SPANS; span++) {
    await ask('idle', { count: rounds / SPANS });
    samples.push(await ask('memory'));
  }
  return { hosts, rounds: rounds.toLocaleString('en'), samples };
}

/** The least of each half, since V8 gives memory back late: one sample may be a quarter too high. */
function earlyAndLate(samples, key) {
  const figures = samples.map((each) => each[key]);
  const half = figures.length / 2;
  return { early: Math.min(...figures.slice(0, half)), late: Math.min(...figures.slice(half)) };
}

export function memoryRow({ hosts, rounds, samples }) {
  const [heap, resident] = ['heap', 'rss'].map((key) => earlyAndLate(samples, key));
  return {
    Hosts: String(hosts),
    Rounds: rounds,
    'Heap early (MiB)': heap.early.toFixed(2),
    'Heap late (MiB)': heap.late.toFixed(2),
    'Resident early (MiB)': resident.early.toFixed(0),
    'Resident late (MiB)': resident.late.toFixed(0),
  };
}

export function memoryTargets({ hosts, rounds, samples }) {
  const [heap, resident] = ['heap', 'rss'].map((key) => earlyAndLate(samples, key));
  const what = `${rounds} rounds on ${hosts} hosts`;
  return [
    { what: `${what}: KiB more heap`, value: (heap.late - heap.early) * 1024, most: mostHeapGrowthKiB(hosts) },
    {
      what: `${what}: percent more resident memory`,
      value: 100 * (resident.late / resident.early - 1),
      most: MOST_RESIDENT_GROWTH_PERCENT,
    },
  ];
}
