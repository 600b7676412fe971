// A run, as history keeps it.
import { randomUUID } from 'node:crypto';
import { hostOfStep, type ApplyResult, type Step } from '../plan/index.js';
import { whoAmI, type RunRecord, type StepRecord } from '../state/index.js';

export type Occasion = Pick<RunRecord, 'command' | 'plan'>;

function recordOf(step: Step, outcome: StepRecord['outcome'], error?: string): StepRecord {
  const from = step.action === 'migrate' ? step.from : undefined;
  return { action: step.action, vm: step.vm, host: hostOfStep(step), from, outcome, error };
}

export function runBegun({ command, plan }: Occasion, steps: readonly Step[]): RunRecord {
  const [id, started] = [randomUUID(), new Date().toISOString()];
  const planned = steps.map((step) => recordOf(step, 'planned'));
  return { id, command, plan, ...whoAmI(), started, outcome: 'unfinished', steps: planned };
}

export function runEnded(run: RunRecord, steps: readonly Step[], result: ApplyResult): RunRecord {
  const done = new Set(result.done);
  const errors = new Map(result.failed.map(({ step, error }) => [step, error]));
  const outcomeOf = (step: Step): StepRecord['outcome'] =>
    done.has(step) ? 'done' : errors.has(step) ? 'failed' : 'heldBack';
  return {
    ...run,
    ended: new Date().toISOString(),
    outcome: done.size === steps.length ? 'complete' : result.interrupted ? 'interrupted' : 'incomplete',
    steps: steps.map((step) => recordOf(step, outcomeOf(step), errors.get(step))),
  };
}
