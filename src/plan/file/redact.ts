// A plan file is passed around and kept, so it gets nothing that apply does not need.
import { groupBy } from '../../collections/index.js';
import type { SourceFile, Span } from '../../diagnostics/index.js';
import type { Fleet, GoalRule, Rule, Snapshot } from '../../fleet/index.js';

/** Outputs, a provider's errors and warnings, and the settings of foreign VMs may hold secrets that sf knows nothing of. */
export function redactSnapshot(snapshot: Snapshot): Snapshot {
  const vms = new Map(snapshot.vms);
  vms.forEach((vm, name) => {
    if (vm.outputs ?? vm.metrics) vms.set(name, { ...vm, outputs: undefined, metrics: undefined });
  });
  const hosts = new Map(snapshot.hosts);
  hosts.forEach((host, name) => {
    const foreign = host.foreign.map((vm) => ({ ...vm, settings: undefined }));
    hosts.set(name, { ...host, error: undefined, warning: undefined, metrics: undefined, foreign });
  });
  return { ...snapshot, vms, hosts };
}

/** Goals refer to the model's files, of which only the goals themselves are kept. */
export function redactFleet(fleet: Fleet): Fleet {
  const goalRules = [...fleet.rules.values()].filter((rule) => rule.type === 'constraint');
  const origins = goalRules.flatMap(({ goals }) => goals.flatMap(({ origin }) => origin ?? []));
  const excerpts = new Map(
    [...groupBy(origins, ({ file }) => file.path)].map(([path, spans]) => [path, { path, text: textOf(spans) }]),
  );
  const rules = new Map<string, Rule>(fleet.rules);
  for (const rule of goalRules) rules.set(rule.name, withExcerpts(rule, excerpts));
  return { ...fleet, rules };
}

/** Blanks stand for the rest of the file, since a goal finds the logic file that it loaded by its own offset. */
function textOf(spans: readonly Span[]): string {
  let kept = '';
  for (const { file, start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    kept += file.text.slice(kept.length, start).replace(/[^\n]+/g, (line) => ' '.repeat(line.length));
    kept += file.text.slice(kept.length, end);
  }
  return kept;
}

function withExcerpts(rule: GoalRule, excerpts: ReadonlyMap<string, SourceFile>): GoalRule {
  const logicFiles = new Map(rule.sources.map(({ path, text }) => [path, { path, text }]));
  const moved = ({ file: { path }, start, end }: Span): Span => ({
    file: logicFiles.get(path) ?? excerpts.get(path) ?? { path, text: '' },
    start,
    end,
  });
  return {
    ...rule,
    goals: rule.goals.map((goal) => ({ ...goal, origin: goal.origin && moved(goal.origin) })),
    sources: rule.sources.map(({ path, text, includedAt }) => ({
      path,
      text,
      ...(includedAt && { includedAt: moved(includedAt) }),
    })),
    lines: rule.lines.map(moved),
  };
}
