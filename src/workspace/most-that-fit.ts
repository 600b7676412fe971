// Finds many VMs that are accepted together, in a bounded number of trials.

const MOST_TRIALS = 64;
/** A trial that ran out of time counts as this many. */
const SLOW_TRIAL = 8;
/** From then on it halves what it tries, so that some are accepted before the trials run out. */
const HURRY_AFTER = 24;

export interface Refusal {
  readonly why: string;
  /** Those that seem to be the cause, if that is known. */
  readonly suspects: readonly string[];
  /** Those that may be refused for a like cause, and so should not hold up the rest. */
  readonly alike?: readonly string[];
  readonly isSlow?: boolean;
}

type Party = readonly string[];

/**
 * Says why each VM that is not accepted is not. All the others have passed one trial together. A party is never split,
 * and earlier ones are preferred.
 */
export async function mostThatFit(
  parties: readonly Party[],
  refusalOf: (vms: readonly string[]) => Promise<Refusal | undefined>,
): Promise<Map<string, string>> {
  const accepted: string[] = [];
  const refused = new Map(parties.flat().map((vm) => [vm, `no plan with it was found in ${MOST_TRIALS} tries`]));
  const queue = parties.length > 0 ? [parties] : [];
  for (let trials = 0, batch; trials < MOST_TRIALS && (batch = queue.shift());) {
    const vms = batch.flat();
    const refusal = await refusalOf([...accepted, ...vms]);
    trials += refusal?.isSlow ? SLOW_TRIAL : 1;
    if (!refusal) {
      accepted.push(...vms);
      for (const vm of vms) refused.delete(vm);
    } else if (batch.length === 1) for (const vm of vms) refused.set(vm, refusal.why);
    else {
      const [suspects, others] = splitBy(refusal.suspects, batch);
      for (const vm of suspects.flat()) refused.set(vm, refusal.why);
      if (suspects.length === 0 || others.length === 0) queue.unshift(...halvesOf(batch));
      else {
        const [alike, clear] = splitBy(refusal.alike ?? [], others);
        const next = trials < HURRY_AFTER ? [clear, alike] : [...halvesOf(clear), ...halvesOf(alike)];
        queue.unshift(...next.filter((some) => some.length > 0));
        // Some of them may still fit beside the others.
        queue.push(suspects);
      }
    }
  }
  return refused;
}

/** The parties that have one of the VMs, and those that have none. */
function splitBy(vms: readonly string[], batch: readonly Party[]): [Party[], Party[]] {
  const named = new Set(vms);
  const hasOne = (party: Party): boolean => party.some((vm) => named.has(vm));
  return [batch.filter(hasOne), batch.filter((party) => !hasOne(party))];
}

function halvesOf(batch: readonly Party[]): (readonly Party[])[] {
  const middle = Math.ceil(batch.length / 2);
  return [batch.slice(0, middle), batch.slice(middle)].filter((half) => half.length > 0);
}
