import type { Json } from '../../../fleet/index.js';
import { DECISION_TONES, policiesByConcern, POLICY_TONES, tally, valueText } from '../../../ui/daemon/facts.js';
import type { DaemonStatus } from '../../../ui/daemon/status.js';
import { hostsSection } from './hosts.js';
import { tag, type Markup } from './markup.js';
import { aside, chips, moment, pill, saw, section } from './parts.js';

const setting = (value: Json): string => (value === null ? 'unset' : valueText(value));
const change = (from: Json, to: Json): string => `${setting(from)} → ${setting(to)}`;

function held(status: DaemonStatus): Markup {
  return section(status.held, {
    id: 'held',
    title: 'Held back',
    headings: ['Step', 'Why'],
    cells: ({ step, why }) => [tag('b.caution', step), why],
  });
}

function policies(status: DaemonStatus): Markup {
  return section(policiesByConcern(status.policies), {
    id: 'policies',
    title: 'Policies',
    summary: tally(status.policies, POLICY_TONES),
    none: 'This daemon has evaluated no policy.',
    headings: ['Policy', 'State', 'Detail', 'Last acted'],
    cells: ({ name, type, state, detail, seen, actedAt }) => [
      [tag('b', name), type === 'balance' && [' ', tag('span.muted', 'balance')]],
      pill(POLICY_TONES[state], state),
      [detail, saw(seen)],
      actedAt !== undefined && moment(actedAt),
    ],
  });
}

function decisions(status: DaemonStatus): Markup {
  return section(status.decisions, {
    id: 'decisions',
    title: 'Recent decisions',
    none: 'None yet.',
    headings: ['Subject', 'Outcome', 'Decision', 'Time'],
    cells: ({ time, topic, subject, outcome, message, seen, changes = [], steps = [] }) => [
      [tag('b', subject), ' ', tag('span.muted', topic)],
      pill(DECISION_TONES[outcome], outcome),
      [
        message,
        saw(seen),
        chips(
          'changes',
          changes.map(({ attribute, from, to }) => `${attribute} ${change(from, to)}`),
        ),
        chips('steps', steps),
      ],
      moment(time),
    ],
  });
}

function overrides(status: DaemonStatus): Markup {
  return section(status.overrides, {
    id: 'overrides',
    title: 'Overrides',
    headings: ['Attribute', 'Policy', 'Change', 'Since'],
    cells: ({ attribute, value, was, policy, time }) => [
      tag('b', attribute),
      policy,
      tag('code', change(was, value)),
      moment(time),
    ],
  });
}

function metrics(status: DaemonStatus): Markup {
  const unknownFirst = status.metrics.toSorted(
    (a, b) => Number(a.unknown === undefined) - Number(b.unknown === undefined),
  );
  return section(unknownFirst, {
    id: 'metrics',
    title: 'Metrics',
    headings: ['Metric', 'Value'],
    cells: ({ name, value, unknown }) => [
      tag('b', name),
      unknown === undefined ? tag('code', valueText(value)) : [pill('caution', 'unknown'), aside(unknown)],
    ],
  });
}

export function sectionsOf(status: DaemonStatus): Markup[] {
  return [held, hostsSection, policies, decisions, overrides, metrics].map((draw) => draw(status));
}
