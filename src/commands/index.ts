// Every command is loaded at start-up, so each imports what does its work only when it runs.
import { Apply } from './apply.js';
import { Daemon } from './daemon.js';
import { Destroy } from './destroy.js';
import { Eval } from './eval.js';
import { Import } from './import.js';
import { History } from './history.js';
import { Init } from './init.js';
import { Overrides } from './overrides.js';
import { Plan } from './plan.js';
import { Status } from './status.js';
import { Validate } from './validate.js';

export const commands = {
  init: Init,
  validate: Validate,
  eval: Eval,
  plan: Plan,
  apply: Apply,
  status: Status,
  destroy: Destroy,
  import: Import,
  history: History,
  overrides: Overrides,
  daemon: Daemon,
};
