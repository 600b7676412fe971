import { quoted } from '../../diagnostics/index.js';
import { DEFAULT_PACING, type Balancer, type DocumentPath } from '../../fleet/index.js';
import type { Labels } from '../fleet/labels.js';
import { hostsOf, membersOf } from '../fleet/rules.js';
import type { FleetFields, PolicyFields } from '../fleet/schema.js';
import type { Context } from '../fleet/vms.js';
import type { Report } from '../shape/report.js';
import type { Percentage } from '../shape/values.js';

export function buildBalancers(declarations: FleetFields['policies'], labels: Labels, context: Context): Balancer[] {
  const declared = [...(declarations ?? [])];
  // An object puts keys that are whole numbers first, so only the source still has their order.
  if (declared.some(([name]) => /^\d+$/.test(name))) {
    const startOf = (name: string): number => context.report.locate(['policies', name], 'key')?.start ?? 0;
    declared.sort(([a], [b]) => startOf(a) - startOf(b));
  }
  return declared.flatMap(([name, fields]) => (fields ? buildBalancer(name, fields, labels, context) : []));
}

function buildBalancer(name: string, fields: PolicyFields, labels: Labels, context: Context): Balancer {
  const path = ['policies', name];
  return {
    name,
    resource: fields.resource ?? 'cpu',
    threshold: percentOf(fields.threshold, [...path, 'threshold'], context.report) ?? 0,
    minGain: percentOf(fields.minGain, [...path, 'minGain'], context.report) ?? 10,
    maxMoves: fields.maxMoves ?? 4,
    vms: membersOf(fields.vms, [...path, 'vms'], context.vmNames, context),
    hosts: hostsOf(fields, path, labels, context),
    sustainMs: fields.sustain ?? DEFAULT_PACING.sustainMs,
    cooldownMs: fields.cooldown ?? DEFAULT_PACING.cooldownMs,
  };
}

function percentOf(given: Percentage | undefined, path: DocumentPath, report: Report): number | undefined {
  if (!given) return undefined;
  const { percent, bare } = given;
  if (bare && percent > 0 && percent < 1)
    report.warning(path, `${quoted(String(path.at(-1)))} is in percent, so this is only ${percent}%`, {
      hint: `write \`${Number((percent * 100).toPrecision(12))}\` if that is meant, or \`"${percent}%"\` to confirm it`,
    });
  return percent;
}
