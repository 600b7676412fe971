import { counted } from '../../diagnostics/index.js';
import { attributeName, overrideText, type Override } from '../../fleet/index.js';
import { line, paragraphs, styled, type Line } from '../text/line.js';
import type { Row } from '../text/table.js';
import { Page } from './page.js';
import { moment } from './phrases.js';

export interface OverridesView {
  readonly inForce: readonly Override[];
  readonly lapsed: readonly { readonly override: Override; readonly why: string }[];
  /** Undefined unless that was asked for. */
  readonly cleared: readonly Override[] | undefined;
}

function rowOf({ path, was, value, policy, time }: Override, why?: string): Row {
  return {
    cells: [styled('strong', attributeName(path)), line(`${overrideText(was)} → ${overrideText(value)}`)],
    tail: styled('muted', why ?? `by ${policy} at ${moment(time)}`),
  };
}

export function overridesSection(overrides: readonly Override[], page: Page): Line[] {
  return page.section(styled('strong', 'Overrides, set by policies'), overrides, (override) => rowOf(override));
}

export function overridesLines({ inForce, lapsed, cleared }: OverridesView, width: number): Line[] {
  const page = new Page(width, true);
  const next = cleared?.length ? ' `sf plan` shows what follows from that.' : '';
  return paragraphs(
    page.section(styled('strong', 'Cleared'), cleared ?? [], (override) => rowOf(override)),
    overridesSection(inForce, page),
    page.section(styled('strong', 'No longer in force'), lapsed, ({ override, why }) => rowOf(override, why)),
    page.prose(
      `${inForce.length === 0 ? 'No override is' : counted(inForce.length, 'override is', 'overrides are')} in force.${next}`,
    ),
  );
}
