import { realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { counted, displayPath, Failure, readSource } from '../../diagnostics/index.js';
import { NO_AUTOMATION, type Snapshot } from '../../fleet/index.js';
import { loadGoals } from '../../goals/index.js';
import type { Model } from '../../model/index.js';
import { decodePlan, MAX_PLAN_MIB, type SavedPlan } from '../../plan/file/format.js';
import { kindOfPlan } from '../../plan/file/recognise.js';
import { checkBeforePlan, progressOf, whatChanged } from '../../plan/index.js';
import type { RunRecord } from '../../state/index.js';
import { definitionsFor } from '../built-in-providers.js';
import { refuseErrors, type Proposal } from '../planning.js';
import { changesInHistory, refuseRepeat } from './overtaken.js';
import { findModelFolder, findState } from './places.js';
import { printedPlanRefusal } from './recognise.js';

const CHANGES_SHOWN = 20;
const PLAN_AGAIN = 'make a new plan with `sf plan --out`, and apply that';

export interface OpenedPlan {
  readonly id: string;
  /** As it was when the plan was made. It has no source to point at. */
  readonly model: Model;
  /** Undefined for the default. */
  readonly state: string | undefined;
  /** The saved steps, for the fleet as it is now. Throws a Failure that says what has changed if they do not fit it. */
  readonly propose: (now: Snapshot, history: readonly RunRecord[]) => Proposal;
  /** As `--assume-empty` gave them. */
  readonly assumeEmpty: readonly string[];
}

/** `state`, if given, wins over the one that the plan was made with. Nothing is solved, and no host is contacted. */
export async function openSavedPlan(path: string, state: string | undefined): Promise<OpenedPlan> {
  const saved = readPlan(path);
  const { id, fleet } = saved;
  const directory = findModelFolder(saved.model, statSync(path).isFile() ? dirname(realpathSync(path)) : process.cwd());
  const location = state ?? findState(saved.state, saved.model, directory);
  const [definitions] = await Promise.all([definitionsFor(fleet, directory), loadGoals(fleet)]);
  const modelPath = join(directory, saved.model.file);
  const model = {
    path: modelPath,
    directory,
    fleet,
    automation: NO_AUTOMATION,
    definitions,
    locate: () => undefined,
    warnings: [],
  };
  return {
    id,
    model,
    state: location,
    assumeEmpty: saved.assumeEmpty ?? [],
    propose: (now, history) => proposalOn(now, history, saved, model),
  };
}

function readPlan(path: string): SavedPlan {
  const file = readSource(path, undefined, MAX_PLAN_MIB);
  const kind = kindOfPlan(file.text);
  if (kind === 'saved') return decodePlan(file);
  if (kind === 'printed') throw printedPlanRefusal(file.path);
  const what = file.text.trim() === '' ? 'empty' : 'neither a saved plan nor a model';
  throw Failure.of(`${displayPath(file.path)} is ${what}`, {
    hint: '`sf plan --out FILE` writes a plan; the name of a model ends in `.sf`, `.yaml`, `.yml` or `.json`',
  });
}

function proposalOn(now: Snapshot, history: readonly RunRecord[], saved: SavedPlan, { locate }: Model): Proposal {
  const { fleet, snapshot: then, plan } = saved;
  refuseRepeat(saved, history);
  const observed = whatChanged(fleet, then, now, plan);
  const changes = observed.length > 0 ? observed : changesInHistory(saved, history);
  if (changes.length > 0) throw refusalOf(changes, progressOf(fleet, then, now, plan));
  return { snapshot: now, outcome: plan, problems: refuseErrors(checkBeforePlan(fleet, now, locate)) };
}

function refusalOf(changes: readonly string[], progress: ReturnType<typeof progressOf>): Failure {
  if (progress === 'all')
    return Failure.of('this plan was already applied, so no step was run', {
      notes: [{ message: 'the hosts show the effect of every step' }],
      hint: '`sf plan` shows whether anything is left to do',
    });
  const shown = changes.slice(0, CHANGES_SHOWN);
  if (changes.length > shown.length) shown.push(`and ${counted(changes.length - shown.length, 'more change')}`);
  const cause = 'the fleet has changed since this plan was saved';
  return Failure.of(
    `${cause}${progress === 'some' ? ', and part of it was already applied' : ''}, so no step was run`,
    {
      notes: shown.map((message) => ({ message })),
      hint: PLAN_AGAIN,
    },
  );
}
