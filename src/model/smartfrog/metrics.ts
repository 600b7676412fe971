// Finds and names the metrics of a fleet.
import { quoted } from '../../diagnostics/index.js';
import { functionNamedBy } from '../../language/functions/forms.js';
import { bodyOf, entriesOf, is, isLazy, pathOf } from '../../language/index.js';
import type { Attribute, Component, Description, Report } from '../../language/index.js';
import { isTemplate } from '../../language/tree/component.js';
import { kindOf, METRIC_KINDS } from './kinds.js';

const isMetric = (component: Component): boolean => METRIC_KINDS.has(kindOf(component));

function holdsMetric(body: Component | undefined): body is Component {
  return body !== undefined && (isMetric(body) || body.attributes.some(({ written }) => holdsMetric(bodyOf(written))));
}

/** A policy, or a metric that is written elsewhere. */
function mayGiveMetric({ value }: Attribute): boolean {
  return isLazy(value) || (is('component', value) && isMetric(value));
}

/** A policy's body is not resolved with the rest of the model, so this resolves its metrics and nothing else. */
function writtenIn(body: Component, description: Description, report: Report): Component[] {
  return body.attributes.flatMap((attribute) => {
    const inner = bodyOf(attribute.written);
    if (!holdsMetric(inner) || inner.undeployed || isTemplate(inner) || attribute.tags.includes('sfTemp')) return [];
    if (!isMetric(inner) && functionNamedBy(inner) !== 'Array') return writtenIn(inner, description, report);
    const value = description.resolve(attribute)?.value;
    if (is('component', value)) return isMetric(value) ? value : writtenIn(value, description, report);
    const { name, nameSpan } = attribute.declared;
    if (isLazy(value))
      report.error(`${quoted(name)} makes metrics, so it cannot depend on a lazy value`, nameSpan, 'remove the `LAZY`');
    return [];
  });
}

/** Paths repeat only through anonymous attributes and vectors. The second of a path ends in `#2`. */
function byPath(metrics: Iterable<Component>, fleet: Component): Map<Component, string> {
  const top = `${pathOf(fleet)}:`;
  const uses = new Map<string, number>();
  const names = new Map<Component, string>();
  for (const metric of metrics) {
    const whole = pathOf(metric);
    const path = whole.startsWith(top) ? whole.slice(top.length) : whole;
    const use = (uses.get(path) ?? 0) + 1;
    uses.set(path, use);
    names.set(metric, use === 1 ? path : `${path}#${use}`);
  }
  return names;
}

/** The name of each metric: of the `members` of the fleet, of those that `scopes` link to, and of those in policies. */
export function findMetrics(
  fleet: Component,
  scopes: readonly Component[],
  members: Iterable<Component>,
  description: Description,
  report: Report,
): Map<Component, string> {
  const metrics = new Set(members);
  for (const scope of scopes) {
    if (!scope.attributes.some(mayGiveMetric)) continue;
    for (const { value } of entriesOf(scope)) {
      if (is('component', value) && isMetric(value) && !value.undeployed) metrics.add(value);
      const body = isLazy(value) ? bodyOf(value.expression) : undefined;
      if (!body || functionNamedBy(body) !== 'DynamicPolicyEvaluation') continue;
      for (const metric of writtenIn(body, description, report)) metrics.add(metric);
    }
  }
  return byPath(metrics, fleet);
}
