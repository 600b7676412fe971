// What can be found wrong with a rule's goals before any host is known.
import { didYouMean, error, quoted, warning, type Files, type Problem, type Span } from '../diagnostics/index.js';
import type { Fleet, GoalRule } from '../fleet/index.js';
import { notesOnComputed } from '../language/constraints/goal-text.js';
import { LogicFiles } from '../language/constraints/logic-files.js';
import { GoalError, Struct, typeError, Var } from '../logic/index.js';
import { LOADERS, misplacedLoader, Program, type Conjunct } from './program.js';
import { slipsIn } from './slips.js';
import { CONNECTIVES, indicatorOf } from './vocabulary.js';
import type { Mention } from './words.js';

/** The arguments that are goals, beside those of connectives. */
const INNER_GOALS = new Map(
  Object.entries({
    'call/1': [0],
    'ignore/1': [0],
    'findall/3': [1],
    'forall/2': [0, 1],
    'catch/3': [0, 2],
    'minimize/2': [0],
  }),
);

/** Reads the logic files that the goals load. That is the only time that they are read from the disk. */
export function checkGoals(
  fleet: Fleet,
  rule: GoalRule,
  from?: Files,
): Pick<GoalRule, 'sources' | 'lines'> & { problems: Problem[] } {
  const files = new LogicFiles(from);
  const origin = rule.goals[0]?.origin;
  let problems: Problem[];
  let lines: Span[] = [];
  try {
    new Program(fleet, rule, files.natives);
    const program = new Program(fleet, { ...rule, sources: [...files.loaded.values()] });
    [problems, lines] = [problemsOf(program, fleet, rule), linesOf(program)];
  } catch (thrown) {
    if (thrown instanceof GoalError) problems = [problemOf(thrown)];
    else if (thrown instanceof RangeError) problems = [error('a goal is too long', { hint: 'split it into several' })];
    else throw thrown;
  }
  return {
    sources: [...files.loaded.values()],
    lines,
    problems: problems.map(({ span = origin, ...rest }) => ({ ...rest, span, notes: span && notesOnComputed(span) })),
  };
}

function linesOf({ conjuncts }: Program): Span[] {
  const lines: Span[] = [];
  for (const { file, start, end } of conjuncts.flatMap(({ span }) => span ?? [])) {
    const last = lines.at(-1);
    if (last?.file === file && last.start <= start && !file.text.slice(last.start, start).includes('\n'))
      lines[lines.length - 1] = { ...last, end };
    else lines.push({ file, start, end });
  }
  return lines;
}

const problemOf = ({ message, span, hint }: GoalError, at?: Span): Problem =>
  error(message, { span: span ?? at, hint });

function problemsOf(program: Program, fleet: Fleet, rule: GoalRule): Problem[] {
  if (program.conjuncts.length === 0)
    return [error('its goals ask for nothing', { hint: 'write what must hold, as in "web0 neq web1"' })];
  const hidden = [...program.variables].filter(([name]) => rule.vms.includes(name) || rule.values.has(name));
  const goals = program.conjuncts.flatMap((conjunct) => goalsIn(program, conjunct));
  const problems = [
    ...goals.flatMap((goal) => goalProblems(program, goal)),
    ...program.words.mentions.flatMap((mention) => mentionProblem(mention, program, fleet, rule) ?? []),
    ...hidden.map(([name, variable]) =>
      error(`${quoted(name)} is a variable here, because of its first letter`, {
        span: program.spanOf(variable),
        hint: rule.values.has(name)
          ? 'give the value a name in lower case'
          : `write \`host('${name}', Host)\` for the VM, and give variables other names`,
      }),
    ),
  ];
  return problems.some(({ severity }) => severity === 'error') ? problems : [...problems, ...slipsIn(program, goals)];
}

/** The goal, and those within connectives and the like. */
function goalsIn(program: Program, { term, span }: Conjunct): Conjunct[] {
  if (!(term instanceof Struct) || !program.isStandard(term)) return [{ term, span }];
  const indicator = indicatorOf(term);
  const inner = CONNECTIVES.has(indicator) ? [...term.args.keys()] : INNER_GOALS.get(indicator);
  const within = inner?.flatMap((at) =>
    goalsIn(program, { term: term.args[at]!, span: term.place?.parts[at] ?? span }),
  );
  return [{ term, span }, ...(within ?? [])];
}

function goalProblems(program: Program, { term: goal, span }: Conjunct): Problem[] {
  if (program.hostVariables.includes(goal as Var))
    return [error('a host is no goal', { span, hint: 'compare it with another, or ask for its `label`' })];
  if (goal instanceof Var || typeof goal === 'boolean' || goal === '!' || goal === 'fail') return [];
  if (typeof goal !== 'string' && !(goal instanceof Struct))
    return [problemOf(typeError('callable', 'a goal', goal), span)];
  const indicator = indicatorOf(goal);
  if (LOADERS.includes(indicator)) return [problemOf(misplacedLoader(span))];
  if (CONNECTIVES.has(indicator) || INNER_GOALS.has(indicator)) return [];
  const { name, args } = goal instanceof Struct ? goal : { name: goal, args: [] };
  const { database } = program.engine;
  const procedure = database.procedure(name, args.length);
  const isKnown = procedure.defined || procedure.standard !== undefined || program.changesState;
  return isKnown ? [] : [problemOf(database.unknown(procedure), span)];
}

function mentionProblem(
  { name, span, role, isQuoted, isVm }: Mention,
  { table, words }: Program,
  fleet: Fleet,
  rule: GoalRule,
): Problem | undefined {
  const shown = quoted(name);
  if (isVm) {
    if (role !== 'compared' || isQuoted || !table.labelValues.has(name)) return undefined;
    return warning(`${shown} stands for a VM's host here, but is also the value of a label`, {
      span,
      hint: `write \`'${name}'\` for the value, or \`host('${name}', Host)\` for the host`,
    });
  }
  if (role === 'label' || role === 'label with default') {
    if (table.labels.has(name)) return undefined;
    const hint = didYouMean(name, table.labels.keys()) ?? 'add it to the `labels` of the hosts';
    return (role === 'label' ? error : warning)(`no host has the label ${shown}`, { span, hint });
  }
  const isText =
    table.positions.has(name) || (role !== 'host' && (table.labels.has(name) || table.labelValues.has(name)));
  const namesVm = fleet.vms.has(name) || fleet.vms.get(`${name}0`)?.declaredAs === name;
  if (namesVm && !rule.vms.includes(name) && (role === 'vm' || (!isText && (!isQuoted || role === 'host'))))
    return error(`${shown} names a VM that the rule does not list`, {
      span,
      hint:
        role === 'vm' || role === 'host' ? 'add it to `vms`' : `add it to \`vms\`, or write \`'${name}'\` for the text`,
    });
  if (role === 'vm')
    return error(`the rule lists no VM ${shown}`, {
      span,
      hint: didYouMean(name, rule.vms) ?? 'name one of its `vms`',
    });
  const isDefault = (): boolean => words.mentions.some((other) => other.role === 'default' && other.name === name);
  if (role === 'label value' && !table.labelValues.has(name) && !isDefault())
    return warning(`no host has a label with the value ${shown}`, {
      span,
      hint: didYouMean(name, table.labelValues) ?? 'compare it with the `labels` of the hosts',
    });
  if (role !== 'host' || isText) return undefined;
  const hint = didYouMean(name, [...rule.vms, ...table.names, ...rule.values.keys()]);
  return warning(`${shown} stands where a host does, but is no host`, {
    span,
    hint: hint ?? 'name a host or a listed VM; to compare a label, use `label`',
  });
}
