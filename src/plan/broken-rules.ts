import { groupBy } from '../collections/index.js';
import { listed } from '../diagnostics/index.js';
import { proofsOfBroken } from '../placement/index.js';
import type { Constraint, Layout, Refutation, Supervisor } from '../placement/index.js';
import { describeCause } from './causes.js';
import type { BrokenRule, Cause } from './plan.js';

const NAMED = { most: 4 };
const UNEXPLAINED = 'no plan was found that has room for it beside the rules that hold, and reaches that safely';

/** The soft rules that give way, each with its reason. */
export async function brokenRules(
  layout: Layout,
  cores: readonly Refutation[],
  supervisor: Supervisor,
): Promise<BrokenRule[]> {
  const proofs = layout.broken.length > 0 ? await proofsOfBroken(layout, cores, supervisor) : [];
  return [...proofs].flatMap(([constraint, proof]) => {
    const { cause, priority } = constraint;
    if (cause.kind !== 'rule' || priority === 'required') return [];
    return { rule: cause.rule, priority, because: proof ? whyBroken(constraint, proof) : UNEXPLAINED };
  });
}

function whyBroken(broken: Constraint, { constraints, argument, wantsRoom }: Refutation): string {
  const causes = [...new Set(constraints.filter((one) => one !== broken).map((one) => one.cause))];
  const rules = causes.filter(({ kind }) => kind === 'rule').map((cause) => describeCause(cause));
  const figures = argument?.replaceAll('`', '');
  const facts = describeFacts(causes.filter(({ kind }) => kind !== 'maintenance' || !figures?.includes('maintenance')));
  if (rules.length > 0) {
    const conflict = `it conflicts with ${listed(rules, NAMED)}${facts && ` while ${facts}`}`;
    return figures && (wantsRoom || rules.length > NAMED.most) ? `${conflict}: ${figures}` : conflict;
  }
  if (!facts) return figures ?? 'the hosts are too few or too small for it';
  return figures && wantsRoom ? `${figures}; ${facts}` : facts;
}

function describeFacts(causes: readonly Cause[]): string {
  const facts = [...groupBy(causes, ({ kind }) => (kind === 'rule' ? undefined : kind))].flatMap(([kind, alike]) => {
    if (kind !== 'maintenance' || alike.length === 1) return alike.map((cause) => describeCause(cause));
    return `${listed(
      alike.flatMap((cause) => ('host' in cause ? cause.host : [])),
      NAMED,
    )} are in maintenance`;
  });
  return listed([...new Set(facts)], NAMED);
}
