import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { counted } from '../diagnostics/index.js';
import { Halted } from './errors.js';
import { LOGIC_LIMITS } from './limits.js';

const MEGABYTE = 2 ** 20;
const MOST_OF_HEAP = 0.6;
/** The heap may be this much over the budget before garbage is collected to tell, so that this is done seldom. */
const SLACK = 1.1;

let collector: (() => void) | undefined;

function collectGarbage(): void {
  if (!collector) {
    setFlagsFromString('--expose-gc');
    collector = runInNewContext('gc') as () => void;
  }
  collector();
}

const megabytesUsed = (): number => getHeapStatistics().used_heap_size / MEGABYTE;

/** What a search may add to the heap. Steps cannot bound that well: a term costs as much if it is dropped at once. */
export class MemoryBudget {
  private readonly atStart = megabytesUsed();
  private readonly megabytes: number;

  /** It grows with the budget of steps, as far as the heap allows. */
  constructor(maxSteps: number) {
    const wanted = LOGIC_LIMITS.megabytes * Math.max(1, maxSteps / LOGIC_LIMITS.steps);
    const room = getHeapStatistics().heap_size_limit / MEGABYTE - this.atStart;
    this.megabytes = Math.floor(Math.min(wanted, room * MOST_OF_HEAP));
  }

  check(): void {
    if (megabytesUsed() - this.atStart <= this.megabytes * SLACK) return;
    collectGarbage();
    if (megabytesUsed() - this.atStart <= this.megabytes) return;
    throw new Halted(
      `the search was stopped here, at its budget of ${counted(this.megabytes, 'megabyte')} of memory`,
      'look for a goal that never ends or a term that grows for ever, or raise the budget with `--max-steps`',
    );
  }
}
