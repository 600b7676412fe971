import { counted, figure } from '../../diagnostics/index.js';
import { allReachable, PRIORITIES } from '../../fleet/index.js';
import type { BrokenRule, Step } from '../../plan/plan.js';
import type { PlanView } from '../screen.js';
import { line, paragraphs, styled, type Line } from '../text/line.js';
import { MARGIN } from '../text/table.js';
import { indented } from '../text/wrap.js';
import { foreignVms, header, movedVms, unreachableHosts } from './fleet-facts.js';
import { hostLoads } from './host-load.js';
import { hostTable } from './host-table.js';
import { overridesSection } from './overrides-view.js';
import { Page } from './page.js';
import { planSteps } from './plan-steps.js';
import { proofOf } from './proof.js';
import { byAction, vmsOf } from './step.js';

function brokenRules(broken: readonly BrokenRule[], page: Page): Line[] {
  return page.section(
    styled('strong', 'Soft rules that give way'),
    broken.toSorted((a, b) => PRIORITIES.indexOf(a.priority) - PRIORITIES.indexOf(b.priority)),
    ({ rule, priority, because }) => ({ cells: [styled('caution', rule), line(priority)], tail: line(because) }),
  );
}

function heldVms(held: readonly string[], page: Page): Line[] {
  if (held.length === 0) return [];
  return [
    ...page.prose(styled('strong', 'Held until an unreachable host answers')),
    ...indented(styled('caution', page.names(held, 12)), page.width, MARGIN),
  ];
}

function counts(steps: readonly Step[]): string {
  const parts = byAction(steps).map((group) => {
    const vms = vmsOf(group.steps).length;
    const detour = group.steps.length > vms ? ` in ${counted(group.steps.length, 'step')}` : '';
    return `${figure(vms)} to ${group.action}${detour}`;
  });
  return `${parts.join(', ')}.`;
}

function disruptions(steps: readonly Step[]): Line[] {
  const certain = steps.filter((step) => !step.late?.conditional);
  const count = (kind: Step['disruption'], among: readonly Step[] = certain): number =>
    vmsOf(among.filter((step) => step.disruption === kind)).length;
  const [restarted, replaced] = [count('restart'), count('replace')];
  const whose = replaced === 1 ? 'its' : 'their';
  const inDoubt = count('restart', steps) - restarted;
  return [
    ...(restarted > 0 ? [styled('caution', `${counted(restarted, 'VM restarts', 'VMs restart')}.`)] : []),
    ...(inDoubt > 0 ? [styled('caution', `${counted(inDoubt, 'VM')} may restart.`)] : []),
    ...(replaced > 0
      ? [styled('harm', `${counted(replaced, 'VM is', 'VMs are')} replaced, and ${whose} data will be lost.`)]
      : []),
  ];
}

function whyNothing({ plan, snapshot, destroying }: PlanView): string {
  if (plan.held.length > 0) return `${counted(plan.held.length, 'VM is', 'VMs are')} held.`;
  const claim = destroying ? 'There is nothing to destroy' : 'The fleet matches the model';
  return allReachable(snapshot) ? `${claim}.` : `${claim}, as far as can be seen.`;
}

function verdict(view: PlanView, page: Page): Line[] {
  const { plan, fleet, destroying } = view;
  const idle = plan.steps.length === 0;
  const sentences = idle
    ? [styled('strong', 'No changes.'), line(whyNothing(view))]
    : [styled('strong', counts(plan.steps)), ...disruptions(plan.steps)];
  if (!destroying && (!idle || plan.broken.length > 0))
    sentences.push(styled(plan.status === 'optimal' ? 'plain' : 'caution', proofOf(plan, fleet)));
  return page.sentences(sentences);
}

export function planLines(view: PlanView, width: number): Line[] {
  const { fleet, plan } = view;
  const page = new Page(width, view.allSteps);
  const showsLoad = plan.steps.length > 0 && !view.destroying;
  const body = paragraphs(
    header(fleet, page),
    overridesSection(view.overrides ?? [], page),
    planSteps(plan.steps, page),
    showsLoad ? hostTable(fleet, hostLoads(view, plan.steps), 'change', page) : [],
    brokenRules(plan.broken, page),
    foreignVms(view, page),
    movedVms(view, page),
    unreachableHosts(view, page),
    heldVms(plan.held, page),
  );
  return paragraphs(body, page.wayToTheRest(), verdict(view, page));
}
