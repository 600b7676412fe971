import type { Cause } from './plan.js';

/** As a statement of fact. `name` decorates the names in it. */
export function describeCause(cause: Cause, name: (text: string) => string = String): string {
  switch (cause.kind) {
    case 'rule':
      return `rule ${name(cause.rule)}`;
    case 'maintenance':
      return `${name(cause.host)} is in maintenance`;
    case 'unreachable':
      return `${name(cause.host)} is unreachable`;
    case 'pinned':
      return `${name(cause.vm)} is pinned to ${name(cause.host)}`;
    case 'unmovable':
      return `${name(cause.vm)} may not move from ${name(cause.host)}`;
    case 'provider':
      return "each VM runs on its own provider's hosts";
  }
}
