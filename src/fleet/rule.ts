/** From the strongest to the weakest. */
export const PRIORITIES = ['required', 'high', 'medium', 'low'] as const;
export type Priority = (typeof PRIORITIES)[number];

type Names = readonly string[];

/** Lists hold names of single VMs and hosts, sorted and without repeats. No VM is in two groups of one rule. */
export type Rule = { readonly name: string; readonly priority: Priority } & (
  | { readonly type: 'spread'; readonly vms: Names; readonly across: string | undefined; readonly max: number }
  | { readonly type: 'colocate'; readonly vms: Names; readonly within: string | undefined }
  | { readonly type: 'pin' | 'avoid'; readonly vms: Names; readonly hosts: Names }
  | { readonly type: 'isolate'; readonly vms: Names }
  | { readonly type: 'separate'; readonly groups: readonly Names[] }
  | { readonly type: 'limit'; readonly hosts: Names; readonly max: number }
);

export function membersOf(rule: Rule): Names {
  if (rule.type === 'limit') return [];
  return rule.type === 'separate' ? rule.groups.flat() : rule.vms;
}
