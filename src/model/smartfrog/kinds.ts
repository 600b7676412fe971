import type { Attribute, Component } from '../../language/index.js';

/** The attribute by which `/sf/fleet.sf` marks its prototypes. */
export const KIND_MARK = 'sfKind';

export const SECTIONS = ['providers', 'hosts', 'vms', 'rules', 'policies'] as const;
export type Section = (typeof SECTIONS)[number];

export const NOUNS: Readonly<Record<Section, string>> = {
  providers: 'provider',
  hosts: 'host',
  vms: 'VM',
  rules: 'rule',
  policies: 'policy',
};

export interface EntryKind {
  readonly section: Section;
  /** Its keys in the fleet document. */
  readonly keys: readonly string[];
  /** The type of rule or policy that the prototype stands for. */
  readonly type?: string;
}

export const FLEET_KEYS = ['name', 'strategy', 'movesPerHour'];
export const SECRET_KEYS = ['env', 'file'];
export const RULE_KEYS = ['vms', 'hosts', 'where', 'groups', 'across', 'within', 'max'];

/** Keys whose value is plain data, in which no member of the fleet stands. */
export const DATA_KEYS = new Set(['resources', 'reserve', 'overcommit', 'labels', 'settings', 'where']);

const rule = (type: string, ...keys: string[]): EntryKind => ({ section: 'rules', type, keys: [...keys, 'priority'] });
const SIZED = ['count', 'cpu', 'memory', 'resources', 'provider', 'settings'];
const BALANCE_KEYS = ['resource', 'threshold', 'minGain', 'maxMoves', 'vms', 'hosts', 'where', 'sustain', 'cooldown'];

export const ENTRY_KINDS: ReadonlyMap<string | undefined, EntryKind> = new Map<string, EntryKind>([
  ['Provider', { section: 'providers', keys: ['type', 'settings'] }],
  ['Host', { section: 'hosts', keys: [...SIZED, 'reserve', 'overcommit', 'labels', 'maintenance', 'fence'] }],
  ['VM', { section: 'vms', keys: [...SIZED, 'host', 'movable', 'protect', 'dependsOn'] }],
  ['Spread', rule('spread', 'vms', 'across', 'max')],
  ['Colocate', rule('colocate', 'vms', 'within')],
  ['Pin', rule('pin', 'vms', 'hosts', 'where')],
  ['Avoid', rule('avoid', 'vms', 'hosts', 'where')],
  ['Isolate', rule('isolate', 'vms')],
  ['Separate', rule('separate', 'groups')],
  ['Limit', rule('limit', 'hosts', 'where', 'max')],
  ['PlacementConstraint', rule('constraint', 'vms')],
  ['Balance', { section: 'policies', type: 'balance', keys: BALANCE_KEYS }],
  // These come from an included document, which gives their types.
  ['Policy', { section: 'policies', keys: ['type', ...BALANCE_KEYS] }],
  ['Rule', { section: 'rules', keys: ['type', ...RULE_KEYS, 'priority'] }],
]);

export interface MetricKind {
  readonly type: string;
  readonly keys: readonly string[];
}

export const METRIC_KINDS: ReadonlyMap<string | undefined, MetricKind> = new Map([
  [
    'PrometheusMetric',
    { type: 'prometheus', keys: ['url', 'query', 'token', 'username', 'password', 'timeout', 'maxAge'] },
  ],
  ['CommandMetric', { type: 'command', keys: ['command', 'env', 'timeout'] }],
]);

export function kindOf(component: Component): string | undefined {
  const written = component.find(KIND_MARK)?.written;
  return typeof written === 'string' ? written : undefined;
}

/** The library's prototype declares it, and the user has not. */
export function isFromLibrary({ owner, declared }: Attribute): boolean {
  return !declared.imported && declared.nameSpan.file === owner.find(KIND_MARK)?.declared.nameSpan.file;
}
