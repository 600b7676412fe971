import { Failure, quoted } from '../diagnostics/index.js';
import { decodeMark, dimensionsOf, NO_RESOURCES } from '../fleet/index.js';
import type { Fleet, ForeignVm, Mark, ObservedVm, Size } from '../fleet/index.js';
import type { HostReport, Secrets, VmReport } from '../provider/index.js';

/** What one host has under a VM's name. */
export type Presence =
  | { readonly is: 'absent' }
  | { readonly is: 'foreign'; readonly vm: ForeignVm; readonly report: VmReport }
  | { readonly is: 'ours'; readonly vm: ObservedVm; readonly report: VmReport };

/** Reads what a provider says of a VM in the terms of one fleet. */
export class ReportReader {
  readonly #fleet: string;
  readonly #dimensions: ReadonlySet<string>;

  constructor(
    fleet: Fleet,
    private readonly secrets: Secrets,
  ) {
    this.#fleet = fleet.name;
    const ofHosts = [...fleet.hosts.values()].flatMap(({ capacity }) => [...capacity.keys()]);
    this.#dimensions = new Set([...ofHosts, ...dimensionsOf([...fleet.vms.values()].map(({ size }) => size))]);
  }

  read(host: string, { vms }: HostReport, name: string): Presence {
    const report = Object.hasOwn(vms, name) ? vms[name] : undefined;
    if (!report) return { is: 'absent' };
    const reading = report.mark === undefined ? undefined : decodeMark(report.mark);
    if (reading?.is === 'newer')
      throw Failure.of(`${quoted(name)} on ${quoted(host)} was marked by a newer version of sf`, {
        hint: 'upgrade sf',
      });
    const mark = reading?.is === 'mark' ? reading.mark : undefined;
    const size = this.#sizeOf(report, mark);
    const { running, metrics, settings } = report;
    if (mark?.fleet !== this.#fleet)
      return {
        is: 'foreign',
        report,
        vm: { name, size, fleet: mark?.fleet, running, settings: this.secrets.maskOutputs(settings) },
      };
    const { protect, fingerprint, dependsOn, imported: awaitsDeclaration } = mark;
    const outputs = this.secrets.maskOutputs(report.outputs);
    const vm = { host, size, running, protect, fingerprint, dependsOn, metrics, outputs, awaitsDeclaration };
    return { is: 'ours', vm, report };
  }

  /** A dimension that sf was never told of is a default of the platform's, and no drift. */
  #sizeOf({ cpu, memory, resources }: VmReport, mark: Mark | undefined): Size {
    const given = mark?.resources ?? NO_RESOURCES;
    if (!resources) return { cpu, memory, resources: given };
    const known = Object.entries(resources).filter(
      ([dimension]) => this.#dimensions.has(dimension) || Object.hasOwn(given, dimension),
    );
    return { cpu, memory, resources: known.length > 0 ? Object.fromEntries(known) : NO_RESOURCES };
  }
}
