/** An amount in every dimension: cores, MiB, and any others by name. A dimension that is not listed is 0. */
export interface Size {
  readonly cpu: number;
  readonly memory: number;
  /** Never has the keys `cpu` or `memory`. */
  readonly resources: Readonly<Record<string, number>>;
}

/** Shared, so that most sizes compare without a look at their keys. */
export const NO_RESOURCES: Size['resources'] = Object.freeze({});

/** Sums of fractional cores are not exact, so amounts this close are equal. */
export const TOLERANCE = 1e-9;

export function amountOf(size: Size, dimension: string): number {
  if (dimension === 'cpu') return size.cpu;
  if (dimension === 'memory') return size.memory;
  return Object.hasOwn(size.resources, dimension) ? (size.resources[dimension] ?? 0) : 0;
}

/** `cpu`, `memory`, then every further dimension that one of the sizes lists, sorted. */
export function dimensionsOf(sizes: Iterable<Size>): string[] {
  let further: Set<string> | undefined;
  for (const { resources } of sizes)
    if (resources !== NO_RESOURCES) for (const dimension in resources) (further ??= new Set()).add(dimension);
  return further ? ['cpu', 'memory', ...[...further].sort()] : ['cpu', 'memory'];
}

export function sizeFrom(dimensions: readonly string[], amount: (dimension: string) => number): Size {
  const further = dimensions.filter((dimension) => dimension !== 'cpu' && dimension !== 'memory');
  return {
    cpu: amount('cpu'),
    memory: amount('memory'),
    resources: Object.fromEntries(further.map((dimension) => [dimension, amount(dimension)])),
  };
}

export function sameSize(a: Size, b: Size): boolean {
  if (a.cpu !== b.cpu || a.memory !== b.memory) return false;
  if (a.resources === b.resources) return true;
  return dimensionsOf([a, b]).every((dimension) => amountOf(a, dimension) === amountOf(b, dimension));
}

const rounded = (amount: number): string => String(Number(amount.toFixed(2)));

export function formatMemory(mib: number): string {
  if (mib >= 10 * 2 ** 20) return `${rounded(mib / 2 ** 20)} TiB`;
  return mib >= 1024 ? `${rounded(mib / 1024)} GiB` : `${rounded(mib)} MiB`;
}

/** "2 cpu", "4 GiB", "1 gpu". */
export function formatAmount(dimension: string, amount: number): string {
  return dimension === 'memory' ? formatMemory(amount) : `${rounded(amount)} ${dimension}`;
}

/** "2 cpu, 4 GiB, 1 gpu". */
export function formatSize(size: Size): string {
  return dimensionsOf([size])
    .map((dimension) => formatAmount(dimension, amountOf(size, dimension)))
    .join(', ');
}
