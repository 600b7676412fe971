import type { SourceFile, Span } from '../diagnostics/index.js';

/** From the strongest to the weakest. */
export const PRIORITIES = ['required', 'high', 'medium', 'low'] as const;
export type Priority = (typeof PRIORITIES)[number];

type Names = readonly string[];

/** What a word in a goal stands for. `{ vm }` is the host of that VM. */
export type GoalValue = string | number | boolean | { readonly vm: string } | readonly GoalValue[];

/** All that a `constraint` rule's goals need, so that running them reads no file. */
export interface Goals {
  /** In the order of writing, without repeats. */
  readonly vms: Names;
  readonly goals: readonly { readonly text: string; readonly origin: Span | undefined }[];
  readonly values: ReadonlyMap<string, GoalValue>;
  /** The logic files that the goals load, in that order. */
  readonly sources: readonly SourceFile[];
  /** Where the goals that ask for something stand, a line at a time. */
  readonly lines: readonly Span[];
  /** The budget of one run of the goals. */
  readonly maxSteps?: number | undefined;
}

/** Other lists hold names of single VMs and hosts, sorted and without repeats. No VM is in two groups of one rule. */
export type Rule = { readonly name: string; readonly priority: Priority } & (
  | { readonly type: 'spread'; readonly vms: Names; readonly across: string | undefined; readonly max: number }
  | { readonly type: 'colocate'; readonly vms: Names; readonly within: string | undefined }
  | { readonly type: 'pin' | 'avoid'; readonly vms: Names; readonly hosts: Names }
  | { readonly type: 'isolate'; readonly vms: Names }
  | { readonly type: 'separate'; readonly groups: readonly Names[] }
  | { readonly type: 'limit'; readonly hosts: Names; readonly max: number }
  | ({ readonly type: 'constraint' } & Goals)
);

export type GoalRule = Rule & { readonly type: 'constraint' };

export function membersOf(rule: Rule): Names {
  if (rule.type === 'limit') return [];
  return rule.type === 'separate' ? rule.groups.flat() : rule.vms;
}
