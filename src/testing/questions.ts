// What a plan asks of a definition, with each answer checked as a plugin's is.
import { quoted } from '../diagnostics/index.js';
import type { Change, Creation, Disruption, ProviderDefinition, Refusal } from '../provider/api.js';
import { checkedDisruption, checkedRefusal } from '../provider/check-definition.js';
import { faultOf } from '../provider/thrown.js';

function answerOf<Answer>(member: string, { action }: Change | Creation, ask: () => Answer): Answer {
  try {
    return ask();
  } catch (thrown) {
    throw new Error(`${quoted(member)} failed for ${quoted(action)}: ${faultOf(thrown).message}`, { cause: thrown });
  }
}

export function disruptionOf(definition: ProviderDefinition, change: Change): Disruption | undefined {
  return answerOf('disruption', change, () => checkedDisruption(definition.disruption?.(change)));
}

export function refusalOf(definition: ProviderDefinition, step: Change | Creation): Refusal | undefined {
  return answerOf('refusal', step, () => checkedRefusal(definition.refusal?.(step)));
}
