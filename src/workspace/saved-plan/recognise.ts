// Tells plans from models. Every command runs this, so it loads none of the code that reads a plan.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { displayPath, Failure } from '../../diagnostics/index.js';
import { isModelName } from '../../model/find-model-file.js';
import { kindOfPlanAt } from '../../plan/file/recognise.js';

/** It is a saved plan, whatever its name; or it can be no model, as with a pipe or a plan whose start is damaged. */
export function isMeantAsPlan(argument: string): boolean {
  if (kindOfPlanAt(argument) === 'saved') return true;
  try {
    return !isModelName(argument) && !statSync(argument).isDirectory();
  } catch {
    return false;
  }
}

export function printedPlanRefusal(path: string): Failure {
  return Failure.of(`${displayPath(resolve(path))} is what \`sf plan --json\` prints, which is only for reading`, {
    hint: 'to save a plan that `sf apply` can run, use `sf plan --out FILE`',
  });
}

export function refusePlanAs(wanted: 'model' | 'snapshot', path: string | undefined): void {
  if (path === undefined) return;
  const kind = kindOfPlanAt(path);
  if (kind === 'printed') throw printedPlanRefusal(path);
  if (kind === 'saved')
    throw Failure.of(`${displayPath(resolve(path))} is a saved plan, not a ${wanted}`, {
      hint: `only \`sf apply\` takes one; ${wanted === 'model' ? 'name the model instead' : '`sf status --json` prints a snapshot'}`,
    });
}
