import { isMapping } from '../../collections/index.js';
import { isAside } from '../document.js';
import { missingKeys } from '../shape/complaints.js';
import { readShape } from '../shape/read-shape.js';
import type { Report } from '../shape/report.js';
import { fleetSchema, type FleetFields } from './schema.js';

const UNREADABLE: FleetFields = { providers: undefined, hosts: undefined, vms: undefined };
const IF_NO_VMS = 'if the file was cut off, restore it; if the fleet is meant to have no VMs, write `vms: {}`';

/** Reads the document's shape. One that may be truncated is refused, since its plan would delete every VM. */
export function readSections(data: unknown, report: Report): FleetFields {
  const sections = isMapping(data) ? Object.fromEntries(Object.entries(data).filter(([key]) => !isAside(key))) : data;
  const document = readShape(fleetSchema, sections, report);
  if (!document) return UNREADABLE;
  if ('vms' in document) return document;
  const keys = Object.keys(data ?? {});
  if (!keys.includes('vms')) missingKeys(report, [], ['vms'], IF_NO_VMS);
  else if (keys.at(-1) === 'vms') report.error(['vms'], 'the model ends at an empty `vms`', { hint: IF_NO_VMS });
  else return document;
  return { ...document, vms: undefined };
}
