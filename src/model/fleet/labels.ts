import { append } from '../../collections/index.js';
import { counted, listed, quoted } from '../../diagnostics/index.js';
import type { DocumentPath, Host } from '../../fleet/index.js';
import type { Report } from '../shape/report.js';
import type { RuleFields } from './schema.js';

/** The hosts by their labels, for `where`, `across` and `within`. */
export class Labels {
  private readonly hostsByLabel = new Map<string, Map<string, Host[]>>();
  private readonly lackingByLabel = new Map<string, string[]>();

  /** Unless `isComplete`, some label could not be read, and a warning might only follow from that. */
  constructor(
    private readonly hosts: ReadonlyMap<string, Host>,
    private readonly isComplete: boolean,
    private readonly report: Report,
  ) {
    for (const host of hosts.values()) {
      for (const [label, value] of host.labels) {
        const byValue = this.hostsByLabel.get(label) ?? new Map<string, Host[]>();
        this.hostsByLabel.set(label, byValue);
        append(byValue, value, host);
      }
    }
  }

  /** The hosts that have one of the given values of every given label. */
  select(where: NonNullable<RuleFields['where']>, path: DocumentPath): string[] | undefined {
    let chosen: readonly Host[] | undefined;
    let isExplained = !this.isComplete;
    for (const [label, values] of where) {
      if (!values?.every((value) => value !== undefined)) return undefined;
      if (this.isComplete && this.warnIfUnused(label, values, [...path, label])) isExplained = true;
      const wanted = new Set<string | undefined>(values);
      chosen =
        chosen?.filter((host) => wanted.has(host.labels.get(label))) ??
        [...new Set(values)].flatMap((value) => this.hostsByLabel.get(label)?.get(value) ?? []);
    }
    chosen ??= [...this.hosts.values()];
    if (chosen.length === 0 && !isExplained)
      this.report.warning(path, '`where` matches no host', { hint: 'a host must match every label that is given' });
    return chosen.map((host) => host.name);
  }

  warnIfLacking(label: string, path: DocumentPath): void {
    if (!this.isComplete) return;
    const lacking =
      this.lackingByLabel.get(label) ??
      [...this.hosts.values()].filter((host) => !host.labels.has(label)).map((host) => quoted(host.name));
    this.lackingByLabel.set(label, lacking);
    if (lacking.length === 0) return;
    const topic = `lacking ${label}`;
    if (!this.hostsByLabel.has(label)) {
      const hint =
        this.suggestLabel(label) ?? `label the hosts, or leave out ${quoted(String(path.at(-1)))} to mean single hosts`;
      this.report.warning(path, `no host has the label ${quoted(label)}, so the rule cannot hold`, { hint, topic });
    } else {
      const message = `the label ${quoted(label)} is missing on ${counted(lacking.length, 'host')}: ${listed(lacking)}`;
      this.report.warning(path, message, { hint: 'a member on such a host breaks the rule; add the label', topic });
    }
  }

  private warnIfUnused(label: string, values: readonly string[], path: DocumentPath): boolean {
    const byValue = this.hostsByLabel.get(label);
    if (!byValue) {
      const hint = this.suggestLabel(label) ?? 'add it to the `labels` of the hosts that are meant';
      this.report.warning(path, `\`where\` matches no host: none has the label ${quoted(label)}`, {
        part: 'key',
        hint,
      });
      return true;
    }
    values.forEach((value, index) => {
      if (byValue.has(value)) return;
      this.report.warning([...path, index], `${quoted(`${label}: ${value}`)} matches no host`, {
        hint: this.report.suggest(value, () => [...byValue.keys()]) ?? 'compare it with the `labels` of the hosts',
      });
    });
    return values.some((value) => !byValue.has(value));
  }

  private suggestLabel(label: string): string | undefined {
    return this.report.suggest(label, () => [...this.hostsByLabel.keys()]);
  }
}
