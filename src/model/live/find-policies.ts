import { quoted } from '../../diagnostics/index.js';
import { attributeName, DEFAULT_PACING, parseDuration, type Pacing } from '../../fleet/index.js';
import { entriesOf, is, isNumeric, namesOf, policyIn, shortestNumber, typeName } from '../../language/index.js';
import { staysInTree, takeStep } from '../../language/index.js';
import type { Attribute, Component, Description, Report, ResolvedAttribute, Value } from '../../language/index.js';
import { DATA_KEYS, ENTRY_KINDS, kindOf } from '../smartfrog/kinds.js';

export interface FoundPolicy extends Pacing {
  readonly name: string;
  readonly body: Component;
}

/** A plain link to a policy is lazy, as the policy is. */
function linkedTo(value: Value): Attribute['value'] {
  if (!is('deferred', value) || !is('link', value.expression) || value.expression.mode !== 'eager') return value;
  let reached: Attribute['value'] = value.scope;
  for (const [index, step] of value.expression.steps.entries()) {
    const next: Attribute | Component | undefined =
      is('component', reached) && staysInTree(step) ? takeStep(reached, step, index === 0) : undefined;
    reached = next && 'owner' in next ? next.value : next;
  }
  return reached;
}

/** At any depth, in the order of writing. */
function bodiesIn(fleet: Component): Set<Component> {
  const bodies = new Set<Component>();
  const seen = new Set<object>();
  const waiting: Value[] = [fleet];
  for (let value = waiting.pop(); value !== undefined; value = waiting.pop()) {
    const policy = policyIn(linkedTo(value));
    if (policy) bodies.add(policy);
    if (typeof value !== 'object' || value === null || seen.has(value)) continue;
    if (is('vector', value)) for (const item of value.items.toReversed()) waiting.push(item.value);
    else if (is('component', value) && !value.undeployed) {
      const isEntry = ENTRY_KINDS.has(kindOf(value));
      const holders = entriesOf(value).filter(
        (each) => typeof each.value === 'object' && !(isEntry && DATA_KEYS.has(each.key)),
      );
      if (holders.length === 0) continue;
      for (const holder of holders.reverse()) waiting.push(holder.value);
    }
    seen.add(value);
  }
  return bodies;
}

export function findPolicies(fleet: Component, description: Description, report: Report): FoundPolicy[] {
  const settingOf = (body: Component, key: string): ResolvedAttribute | undefined => {
    const attribute = body.find(key);
    const resolved = attribute && description.resolve(attribute);
    const forced = resolved && description.force(resolved);
    return forced?.value === null ? undefined : forced;
  };
  const durationOf = (body: Component, key: string, otherwise: number): number => {
    const setting = settingOf(body, key);
    if (!setting) return otherwise;
    const { value, origin } = setting;
    const plain = isNumeric(value) && typeof value === 'object' ? shortestNumber(value) : value;
    const milliseconds = typeof plain === 'object' ? undefined : parseDuration(String(plain));
    if (milliseconds === undefined)
      report.error(`${quoted(key)} must be a duration`, origin, 'write seconds, or a time such as "30s", "5m" or "2h"');
    return milliseconds ?? otherwise;
  };

  const policies = new Map<string, FoundPolicy>();
  let unnamed = 0;
  for (const body of bodiesIn(fleet)) {
    const own = settingOf(body, 'name');
    if (own && typeof own.value !== 'string')
      report.error(`a policy's \`name\` must be a string, but is ${typeName(own.value)}`, own.origin, 'give a string');
    const path = namesOf(body);
    const name =
      typeof own?.value === 'string' ? own.value : path.includes('--') ? `policy-${++unnamed}` : attributeName(path);
    if (policies.has(name))
      report.error(`two policies are named ${quoted(name)}`, body.span, 'give each a `name` of its own');
    const sustainMs = durationOf(body, 'sustain', DEFAULT_PACING.sustainMs);
    policies.set(name, { name, body, sustainMs, cooldownMs: durationOf(body, 'cooldown', DEFAULT_PACING.cooldownMs) });
  }
  return [...policies.values()];
}
