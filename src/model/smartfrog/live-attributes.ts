// The attributes that the daemon gives to metrics, hosts and VMs.
import { quoted } from '../../diagnostics/index.js';
import type { Component, Report } from '../../language/index.js';
import { kindOf, METRIC_KINDS } from './kinds.js';

function liveAttributeOf(component: Component): string | undefined {
  const kind = kindOf(component);
  if (kind === 'Host' || kind === 'VM') return 'observed';
  return METRIC_KINDS.has(kind) ? 'value' : undefined;
}

export function isLiveAttribute(component: Component, name: string): boolean {
  return liveAttributeOf(component) === name;
}

export function refuseLiveAttribute(component: Component, report: Report): void {
  const name = liveAttributeOf(component);
  const declared = name === undefined ? undefined : component.find(name)?.declared;
  // In an included document, it is an unknown key like any other.
  if (!declared || declared.imported) return;
  const message = `the daemon sets the ${quoted(declared.name)} of a ${quoted(kindOf(component) ?? '')}, so a model cannot`;
  report.error(message, declared.nameSpan, 'remove it, or give it another name');
}
