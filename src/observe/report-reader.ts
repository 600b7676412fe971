import { Failure, quoted } from '../diagnostics/index.js';
import { decodeMark, dimensionsOf, NO_RESOURCES } from '../fleet/index.js';
import type { Fleet, ForeignVm, Mark, MarkReading, ObservedVm, Size } from '../fleet/index.js';
import type { HostReport, Secrets, VmReport } from '../provider/index.js';

/** What one host has under a VM's name. */
export type Presence =
  | { readonly is: 'absent' }
  | { readonly is: 'foreign'; readonly vm: ForeignVm; readonly report: VmReport }
  | { readonly is: 'ours'; readonly vm: ObservedVm; readonly report: VmReport };

/** Beside one for each of the model's VMs, for the marks of other fleets and of earlier models. */
const SPARE_MARKS = 4096;
const LONGEST_KEPT_MARK = 4096;

const readers = new WeakMap<Secrets, ReportReader>();

/** Reads what a provider says of a VM in the terms of one fleet. */
export class ReportReader {
  readonly #marks = new Map<string, MarkReading>();
  readonly #dimensions: ReadonlySet<string>;

  /** The same one for as long as both last, since a daemon reads the same marks again and again. */
  static of(fleet: Fleet, secrets: Secrets): ReportReader {
    const known = readers.get(secrets);
    const reader = known?.fleet === fleet ? known : new ReportReader(fleet, secrets);
    readers.set(secrets, reader);
    return reader;
  }

  private constructor(
    private readonly fleet: Fleet,
    private readonly secrets: Secrets,
  ) {
    const ofHosts = [...fleet.hosts.values()].flatMap(({ capacity }) => [...capacity.keys()]);
    this.#dimensions = new Set([...ofHosts, ...dimensionsOf([...fleet.vms.values()].map(({ size }) => size))]);
  }

  read(host: string, { vms }: HostReport, name: string): Presence {
    const report = Object.hasOwn(vms, name) ? vms[name] : undefined;
    if (!report) return { is: 'absent' };
    const reading = report.mark === undefined ? undefined : this.#decode(report.mark);
    if (reading?.is === 'newer')
      throw Failure.of(`${quoted(name)} on ${quoted(host)} was marked by a newer version of sf`, {
        hint: 'upgrade sf',
      });
    const mark = reading?.is === 'mark' ? reading.mark : undefined;
    const size = this.#sizeOf(report, mark);
    const { running, metrics, settings } = report;
    if (mark?.fleet !== this.fleet.name)
      return {
        is: 'foreign',
        report,
        vm: { name, size, fleet: mark?.fleet, running, settings: this.secrets.maskOutputs(settings) },
      };
    const { protect, fingerprint, dependsOn, imported: awaitsDeclaration } = mark;
    const outputs = this.secrets.maskOutputs(report.outputs);
    const facts = this.secrets.maskOutputs(report.facts);
    const unfinished = this.secrets.maskClause(report.unfinished);
    const vm = {
      host,
      size,
      running,
      protect,
      fingerprint,
      dependsOn,
      metrics,
      outputs,
      facts,
      unfinished,
      awaitsDeclaration,
    };
    return { is: 'ours', vm, report };
  }

  #decode(text: string): MarkReading {
    const known = this.#marks.get(text);
    if (known) return known;
    const reading = decodeMark(text);
    if (this.#marks.size >= this.fleet.vms.size + SPARE_MARKS) this.#marks.clear();
    if (text.length <= LONGEST_KEPT_MARK) this.#marks.set(text, reading);
    return reading;
  }

  /** A dimension that sf was never told of is a default of the platform's, and no drift. */
  #sizeOf({ cpu, memory, resources }: VmReport, mark: Mark | undefined): Size {
    const given = mark?.resources ?? NO_RESOURCES;
    if (!resources) return { cpu, memory, resources: given };
    if (resources === NO_RESOURCES) return { cpu, memory, resources };
    const known = Object.entries(resources).filter(
      ([dimension]) => this.#dimensions.has(dimension) || Object.hasOwn(given, dimension),
    );
    return { cpu, memory, resources: known.length > 0 ? Object.fromEntries(known) : NO_RESOURCES };
  }
}
