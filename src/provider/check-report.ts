// By hand and not by schema, since it runs on every VM of every observation.
import { NO_RESOURCES, TOLERANCE } from '../fleet/size.js';
import { parseAmount, parseMemory } from '../fleet/units.js';
import type { Amounts, HostReport, Json, Settings, Usage, VmReport } from './api.js';
import { described, misbehaviour } from './thrown.js';

/** 256 TiB. A VM of 256 MiB has this figure if it is given in bytes. */
const IMPLAUSIBLE_VM_MIB = 2 ** 28;
const CROWDED_HOST_VMS = 200;
const DEEPEST_VALUE = 64;

type Fields = Record<string, unknown>;

const isAbsent = (value: unknown): value is null | undefined => value === undefined || value === null;

/** A Map or a Promise has no keys, and would pass for a host without VMs. */
const isFields = (value: unknown): value is Fields => Object.prototype.toString.call(value) === '[object Object]';

function refuse(field: string, wanted: string, value: unknown): never {
  const fault = value === undefined ? `is missing; it must be ${wanted}` : `must be ${wanted}, not ${described(value)}`;
  throw misbehaviour(`in its report, \`${field}\` ${fault}`);
}

function fields(value: unknown, field: string): Fields {
  return isFields(value) ? value : refuse(field, 'an object', value);
}

function amount(value: unknown, field: string): number {
  const number = typeof value === 'string' ? parseAmount(value) : value;
  if (typeof number === 'number' && Number.isFinite(number) && number >= 0) return Math.abs(number);
  return refuse(field, 'a number, 0 or more', value);
}

function mebibytes(value: unknown, field: string): number {
  return amount(typeof value === 'string' ? (parseMemory(value) ?? value) : value, field);
}

/** Resources that are not reported stay undefined, which is not the same as none. */
function resourcesOf(value: unknown, field: string): Amounts['resources'] {
  if (isAbsent(value)) return undefined;
  const amounts = Object.entries(fields(value, field))
    .filter(([name, some]) => name !== 'cpu' && name !== 'memory' && !isAbsent(some))
    .map(([name, some]) => [name, amount(some, `${field}.${name}`)] as const);
  return amounts.length > 0 ? Object.fromEntries(amounts) : NO_RESOURCES;
}

/** A sample that failed is missing, which is not worth losing the host for. */
function usageOf(value: unknown, field: string): Usage | undefined {
  if (isAbsent(value)) return undefined;
  const { cpu, memory } = fields(value, field);
  const isSample = (sample: unknown): boolean =>
    typeof sample === 'number' ? Number.isFinite(sample) && sample >= 0 : !isAbsent(sample);
  return {
    ...(isSample(cpu) && { cpu: amount(cpu, `${field}.cpu`) }),
    ...(isSample(memory) && { memory: mebibytes(memory, `${field}.memory`) }),
  };
}

/** A copy, so that the provider cannot change it later. */
function jsonOf(value: unknown, field: string, depth: number): Json {
  if (isAbsent(value)) return null;
  if (typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return value as Json;
  if (value instanceof Date) return value.toJSON();
  if (depth > DEEPEST_VALUE) throw misbehaviour(`in its report, \`${field}\` is nested over ${DEEPEST_VALUE} deep`);
  if (Array.isArray(value)) return Array.from(value, (item) => jsonOf(item, field, depth + 1));
  if (!isFields(value)) return refuse(field, 'JSON data', value);
  return Object.fromEntries(
    Object.entries(value)
      .filter(([, inner]) => inner !== undefined)
      .map(([key, inner]) => [key, jsonOf(inner, depth === 0 ? `${field}.${key}` : field, depth + 1)]),
  );
}

function dataOf(value: unknown, field: string): Settings | undefined {
  return isAbsent(value) ? undefined : (jsonOf(fields(value, field), field, 0) as Settings);
}

function textOf(value: unknown, field: string): string | undefined {
  if (isAbsent(value)) return undefined;
  if (typeof value !== 'string') refuse(field, 'text', value);
  return value.trim() === '' ? undefined : value;
}

function vmOf(value: unknown, field: string): VmReport {
  const vm = fields(value, field);
  const { running, mark } = vm;
  const cpu = amount(vm.cpu, `${field}.cpu`);
  // A model's sizes are whole MiB, and a platform that counts in other units comes only close.
  const memory = Math.round(mebibytes(vm.memory, `${field}.memory`));
  if (memory >= IMPLAUSIBLE_VM_MIB) refuse(`${field}.memory`, 'in MiB rather than bytes', vm.memory);
  if (typeof running !== 'boolean') refuse(`${field}.running`, 'true or false', running);
  if (!isAbsent(mark) && typeof mark !== 'string') refuse(`${field}.mark`, 'the text that sf gave', mark);
  return {
    cpu,
    memory,
    resources: resourcesOf(vm.resources, `${field}.resources`),
    running,
    mark: mark === '' || mark === null ? undefined : mark,
    outputs: dataOf(vm.outputs, `${field}.outputs`),
    metrics: usageOf(vm.metrics, `${field}.metrics`),
    settings: dataOf(vm.settings, `${field}.settings`),
    facts: dataOf(vm.facts, `${field}.facts`),
    unfinished: textOf(vm.unfinished, `${field}.unfinished`),
  };
}

function capacityOf(value: unknown): Amounts | undefined {
  if (isAbsent(value)) return undefined;
  const { cpu, memory, resources } = fields(value, 'capacity');
  if ([cpu, memory, resources].every(isAbsent)) return undefined;
  return {
    cpu: amount(cpu, 'capacity.cpu'),
    memory: Math.floor(mebibytes(memory, 'capacity.memory') + TOLERANCE),
    resources: resourcesOf(resources, 'capacity.resources'),
  };
}

const isOnlySpelling = (name: string): boolean => name.normalize('NFD') === name;

/** The answer to `observe` in sf's own terms. Throws if it cannot be trusted. */
export function checkedReport(answer: unknown, only: readonly string[] | undefined): HostReport {
  if (!isFields(answer)) throw misbehaviour(`its report must be an object with \`vms\`, not ${described(answer)}`);
  const { vms: given, partial } = answer;
  if (!isFields(given)) refuse('vms', 'an object with each VM under its name', given);
  if (!isAbsent(partial) && typeof partial !== 'boolean') refuse('partial', 'true or false', partial);
  if (partial && !only) throw misbehaviour('its report is `partial`, but sf asked for every VM');

  // Without a prototype, `__proto__` and `constructor` are names like any other.
  const vms = Object.create(null) as Record<string, VmReport>;
  const names = Object.keys(given);
  // To check all of a crowded host after each step would take time that grows with the square of its VMs.
  const isCut = only !== undefined && names.length > CROWDED_HOST_VMS && only.every(isOnlySpelling);
  for (const name of isCut ? only.filter((wanted) => Object.hasOwn(given, wanted)) : names) {
    if (name === '') throw misbehaviour('in its report, `vms` has a VM without a name');
    // Names in a model are composed, and some file systems decompose them.
    const composed = name.normalize();
    vms[composed === name || Object.hasOwn(given, composed) ? name : composed] = vmOf(given[name], `vms.${name}`);
  }
  return {
    vms,
    partial: partial === true || isCut || undefined,
    capacity: capacityOf(answer.capacity),
    metrics: usageOf(answer.metrics, 'metrics'),
    warning: textOf(answer.warning, 'warning'),
  };
}
