// How one step reads, wherever it is shown.
import type { Step } from '../../plan/plan.js';
import { BLANK, line, styled, type Line, type Role } from '../text/line.js';

type Action = Step['action'];

/** In the order in which summaries count them. */
export const ACTIONS: readonly Action[] = ['create', 'migrate', 'resize', 'update', 'delete'];

const LOOKS: Record<Action, { readonly sign: string; readonly role: Role }> = {
  create: { sign: '+', role: 'good' },
  migrate: { sign: '→', role: 'active' },
  resize: { sign: '~', role: 'caution' },
  update: { sign: '~', role: 'caution' },
  delete: { sign: '-', role: 'harm' },
};

/** The action's sign and then `text`, in the action's colour. */
export function signed(action: Action, text: string = action): Line {
  const { sign, role } = LOOKS[action];
  return styled(role, `${sign} ${text}`);
}

/** The action with its sign, or with another mark in the sign's place; the VM; the host or hosts. */
export function stepCells(step: Step, mark?: Line): Line[] {
  return [
    mark ? line(mark, ` ${step.action}`) : signed(step.action),
    styled('strong', step.vm),
    line(step.action === 'migrate' ? `${step.from} → ${step.to}` : step.host),
  ];
}

export function disruptionNote({ disruption, late }: Pick<Step, 'disruption' | 'late'>): Line {
  if (!disruption) return BLANK;
  if (late?.conditional) return styled('caution', `may ${disruption}`);
  return disruption === 'restart' ? styled('caution', 'restarts') : styled('harm', 'replaces: data will be lost');
}

/** A VM may have several steps, as when it goes by way of a spare host. */
export function vmsOf(steps: readonly Step[]): string[] {
  return [...new Set(steps.map((step) => step.vm))];
}

export function byAction(steps: readonly Step[]): { action: Action; steps: Step[] }[] {
  return ACTIONS.map((action) => ({ action, steps: steps.filter((step) => step.action === action) })).filter(
    (group) => group.steps.length > 0,
  );
}
