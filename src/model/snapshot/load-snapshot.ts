import { isMapping } from '../../collections/index.js';
import { asClause, Failure, hasErrors, readSource } from '../../diagnostics/index.js';
import { sortedNames } from '../../fleet/index.js';
import type { DoubledVm, Fleet, Locate, ObservedHost, ObservedVm, Size, Snapshot } from '../../fleet/index.js';
import { readDataDocument } from '../data/index.js';
import type { FleetDocument } from '../document.js';
import { sortedMap, resourcesOf } from '../shape/collections.js';
import { missingKeys } from '../shape/complaints.js';
import { readShape } from '../shape/read-shape.js';
import { inSourceOrder, Report } from '../shape/report.js';
import {
  SNAPSHOT_VERSION,
  snapshotSchema,
  type DoubledVmFields,
  type ObservedHostFields,
  type ObservedVmFields,
} from './schema.js';

const NO_NAMES: readonly string[] = Object.freeze([]);

/** The fleet supplies the sizes that a hand-written snapshot leaves out. Throws a Failure with all problems. */
export function loadSnapshot(path: string, fleet: Fleet): { snapshot: Snapshot; locate: Locate } {
  const { document, problems: readingProblems } = readDataDocument(readSource(path));
  if (!document) throw new Failure(readingProblems);
  refuseNewerVersion(document);

  const report = new Report(document.locate);
  const fields = readShape(snapshotSchema, document.data, report);
  const vms = observedVms(fields?.vms ?? new Map(), fleet, report);
  const hosts = new Map<string, ObservedHost | undefined>();
  fields?.hosts?.forEach((host, name) => hosts.set(name, host && observedHost(host)));

  const problems = inSourceOrder([...readingProblems, ...report.problems()]);
  if (hasErrors(problems)) throw new Failure(problems);
  const [vanished, doubled] = [fields?.vanished?.filter((name) => name !== undefined), fields?.doubled?.map(doubledVm)];
  const stale = fields?.stale?.map(({ vm = '', host = '', running = true } = {}) => ({ vm, host, running }));
  const givenUp = fields?.givenUp && sortedMap(fields.givenUp);
  const rare = {
    ...(vanished && { vanished }),
    ...(doubled && { doubled }),
    ...(stale && { stale }),
    ...(givenUp && { givenUp }),
  };
  return { snapshot: { vms, hosts: sortedMap(hosts), ...rare }, locate: document.locate };
}

function refuseNewerVersion({ data, locate }: FleetDocument): void {
  const version = isMapping(data) ? Number(data.version) : NaN;
  if (version > SNAPSHOT_VERSION)
    throw Failure.of(`the snapshot has version ${version}, and this sf reads up to version ${SNAPSHOT_VERSION}`, {
      span: locate(['version']),
      hint: 'upgrade sf, or take the snapshot again with this one',
    });
}

function observedVms(
  entries: ReadonlyMap<string, ObservedVmFields | undefined>,
  fleet: Fleet,
  report: Report,
): Snapshot['vms'] {
  const vms = new Map<string, ObservedVm>();
  // Most often the model has all these names, and has sorted them already.
  fleet.vms.forEach(({ size }, name) => {
    const fields = entries.get(name);
    if (fields) vms.set(name, observedVm(fields, sizeOfDeclared(fields, size)));
  });
  if (vms.size === entries.size) return vms;
  for (const name of sortedNames([...entries.keys()].filter((name) => !vms.has(name)))) {
    const fields = entries.get(name);
    if (fields) vms.set(name, observedVm(fields, sizeOfUndeclared(fields, name, fleet, report)));
  }
  return sortedMap(vms);
}

function sizeOf({ cpu = 0, memory = 0, resources }: Pick<ObservedVmFields, keyof Size>): Size {
  return { cpu, memory, resources: resourcesOf(resources) };
}

function sizeOfDeclared(fields: ObservedVmFields, declared: Size): Size {
  const { cpu = declared.cpu, memory = declared.memory } = fields;
  const isWhole = 'cpu' in fields && 'memory' in fields;
  const resources = isWhole || fields.resources ? resourcesOf(fields.resources) : declared.resources;
  const isSame = cpu === declared.cpu && memory === declared.memory && resources === declared.resources;
  return isSame ? declared : { cpu, memory, resources };
}

function sizeOfUndeclared(fields: ObservedVmFields, name: string, fleet: Fleet, report: Report): Size {
  const missing = ['cpu', 'memory'].filter((key) => !(key in fields));
  if (missing.length > 0) {
    const hint = report.suggest(name, () => [...fleet.vms.keys()]);
    missingKeys(report, ['vms', name], missing, hint ?? 'the model does not declare this VM, so give its size here');
  }
  return sizeOf(fields);
}

function observedVm(fields: ObservedVmFields, size: Size): ObservedVm {
  const {
    host = '',
    running = true,
    protect = false,
    fingerprint,
    metrics,
    outputs,
    facts,
    movedFrom,
    awaitsDeclaration,
  } = fields;
  const dependsOn = fields.dependsOn?.filter((name) => name !== undefined) ?? NO_NAMES;
  const unfinished = asClause(fields.unfinished);
  return {
    host,
    size,
    running,
    protect,
    fingerprint,
    dependsOn,
    metrics,
    outputs,
    facts,
    unfinished,
    movedFrom,
    awaitsDeclaration,
  };
}

function doubledVm({ name = '', copies = [], migration }: DoubledVmFields = {}): DoubledVm {
  return {
    name,
    copies: copies.map(({ host = '', running = true } = {}) => ({ host, running })),
    migration: migration && { from: migration.from ?? '', to: migration.to ?? '' },
  };
}

function observedHost({
  reachable = true,
  error,
  neverSeen,
  assumedEmpty,
  capacity,
  metrics,
  warning,
  foreign = [],
}: ObservedHostFields): ObservedHost {
  return {
    reachable,
    error,
    neverSeen,
    assumedEmpty,
    capacity: capacity && sizeOf(capacity),
    metrics,
    warning: asClause(warning),
    foreign: foreign.map((vm = {}) => ({ name: vm.name ?? '', size: sizeOf(vm), fleet: vm.fleet })),
  };
}
