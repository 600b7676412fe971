// VMs as text that an operator can paste into a model.
import { extname } from 'node:path';
import { stringify } from 'yaml';
import { isMapping } from '../collections/index.js';
import type { Fleet, Json, Settings, Vm } from '../fleet/index.js';
import { nameText, stringText } from '../language/index.js';
import { nameKey, valueReader } from './shape/values.js';

const LARGEST_INTEGER = 2 ** 31 - 1;
const FLEET_ATTRIBUTES = /^(name|strategy|sf[A-Z].*)$/;

/** Why a model cannot have a further VM of this name, if it cannot. */
export function whyUndeclarable(name: string, fleet: Fleet): string | undefined {
  if (valueReader(nameKey)(name) !== name) return 'a model cannot have a VM of that name';
  const member = fleet.vms.get(`${name}0`);
  return member?.declaredAs === name ? 'the model has that name for a counted VM' : undefined;
}

/** A VM's entry in the fleet document, without what is the default. */
export function entryOf({ size, host, movable, protect, dependsOn, provider, settings }: Vm, fleet: Fleet): Settings {
  const isFilled = (value: object): boolean => Object.keys(value).length > 0;
  return {
    cpu: size.cpu,
    memory: size.memory > 0 && size.memory % 1024 === 0 ? `${size.memory / 1024}GiB` : `${size.memory}MiB`,
    ...(isFilled(size.resources) && { resources: size.resources }),
    ...(host !== undefined && { host }),
    ...(!movable && { movable }),
    ...(protect && { protect }),
    ...(isFilled(dependsOn) && { dependsOn }),
    ...(fleet.providers.size > 1 && { provider }),
    ...(isFilled(settings) && { settings }),
  };
}

/** In the format of the model at `path`. */
export function declarationsText(entries: Readonly<Record<string, Settings>>, fleet: Fleet, path: string): string {
  const format = extname(path).toLowerCase();
  if (format === '.json') return `${JSON.stringify({ vms: entries }, null, 2)}\n`;
  if (format !== '.sf') return stringify({ vms: entries }, { aliasDuplicateObjects: false, lineWidth: 0 });
  // A later attribute replaces an earlier one without a word, so one that the model may have must not be written again.
  const members = [fleet.providers, fleet.hosts, fleet.vms, fleet.rules].flatMap((some) => [...some.keys()]);
  const taken = new Set(members.flatMap((name) => [name, name.replace(/\d+$/, '')]));
  const lines = Object.entries(entries).map(([name, entry]) => {
    if (fleet.vms.has(name)) return `// ${name} is declared already`;
    return taken.has(name) || FLEET_ATTRIBUTES.test(name)
      ? `${nameText(`vm_${name}`)} extends VM ${blockOf({ name, ...entry })}`
      : `${nameText(name)} extends VM ${blockOf(entry)}`;
  });
  return `${lines.join('\n')}\n`;
}

function blockOf(attributes: Settings): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    isMapping(value) ? `${nameText(key)} extends ${blockOf(value)}` : `${nameText(key)} ${valueOf(value)};`,
  );
  return `{ ${[...written, '}'].join(' ')}`;
}

function valueOf(value: Json): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string') return stringText(value);
  if (typeof value === 'boolean') return String(value);
  if (typeof value === 'number')
    return Number.isSafeInteger(value) && Math.abs(value) > LARGEST_INTEGER ? `${value}L` : String(value);
  return isMapping(value) ? `(extends ${blockOf(value)})` : `[${value.map(valueOf).join(', ')}]`;
}
