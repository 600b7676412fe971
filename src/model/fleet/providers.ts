import { listed, quoted } from '../../diagnostics/index.js';
import type { DocumentPath, ProviderUse, Settings } from '../../fleet/index.js';
import { isRelativePath, typeFrom } from '../../provider/plugin/type.js';
import { isUnreadable, sortedMap } from '../shape/collections.js';
import { missingKeys } from '../shape/complaints.js';
import type { Report } from '../shape/report.js';
import { refuseLateReferences } from './late-references.js';
import type { FleetFields, HostFields } from './schema.js';
import { checkSecrets } from './secrets.js';

const LOCAL = 'local';
export const NO_SETTINGS: Settings = Object.freeze({});

/** The settings of one declaration, for its provider to check. */
export interface DeclaredSettings {
  readonly section: 'providers' | 'hosts' | 'vms';
  readonly name: string;
  readonly provider: string;
  readonly settings: Settings;
}

/** The model's providers, and which of them each host and VM belongs to. */
export class Providers {
  readonly uses: ReadonlyMap<string, ProviderUse>;
  readonly declaredSettings: DeclaredSettings[] = [];
  /** Undefined when the section could not be read. */
  private readonly names: readonly string[] | undefined;

  /** Given the model's folder, a `type` that is a path is made to start there, whichever file holds it. */
  constructor(
    document: FleetFields,
    private readonly report: Report,
    directory?: string,
  ) {
    const uses = new Map<string, ProviderUse>();
    if (!isUnreadable(document, 'providers')) {
      const declared: FleetFields['providers'] = document.providers?.size
        ? document.providers
        : new Map([[LOCAL, { type: LOCAL }]]);
      this.names = [...declared.keys()];
      for (const [name, fields] of declared) {
        if (fields?.type !== undefined) {
          const file = isRelativePath(fields.type) ? report.locate(['providers', name, 'type'])?.file : undefined;
          const type = file && directory !== undefined ? typeFrom(directory, fields.type, file.path) : fields.type;
          uses.set(name, { name, type, settings: fields.settings ?? {} });
        }
        if (fields) this.noteSettings('providers', name, name, fields);
      }
    }
    this.uses = sortedMap(uses);
    if (!('name' in document) && [...uses.values()].some(({ type }) => type.toLowerCase() !== LOCAL))
      report.error(['providers'], 'the fleet needs a `name`, since not every provider is local', {
        part: 'key',
        hint: 'add one, such as `name: shop`; it marks your VMs apart from others on the same hosts',
      });
  }

  /** The provider of a host or VM. Undefined if that is wrong, which is then reported. */
  assign(
    section: 'hosts' | 'vms',
    name: string,
    fields: Pick<HostFields, 'provider' | 'settings'>,
  ): string | undefined {
    const provider = isUnreadable(fields, 'provider') ? undefined : this.choose(fields.provider, [section, name]);
    this.noteSettings(section, name, provider, fields);
    return provider;
  }

  private choose(named: string | undefined, path: DocumentPath): string | undefined {
    const { names } = this;
    if (!names) return undefined;
    if (named === undefined ? names.length === 1 : names.includes(named)) return named ?? names[0];
    const choices = `use ${listed(names.map(quoted), { joiner: 'or' })}`;
    if (named === undefined) missingKeys(this.report, path, ['provider'], `there are several providers: ${choices}`);
    else
      this.report.error([...path, 'provider'], `unknown provider ${quoted(named)}`, {
        hint: this.report.suggest(named, () => names) ?? `${choices}, or declare it under \`providers\``,
      });
    return undefined;
  }

  private noteSettings(
    section: DeclaredSettings['section'],
    name: string,
    provider: string | undefined,
    fields: Pick<HostFields, 'settings'>,
  ): void {
    if (fields.settings) checkSecrets(fields.settings, [section, name, 'settings'], this.report);
    if (fields.settings && section !== 'vms')
      refuseLateReferences(fields.settings, [section, name, 'settings'], this.report);
    if (provider !== undefined && !isUnreadable(fields, 'settings'))
      this.declaredSettings.push({ section, name, provider, settings: fields.settings ?? NO_SETTINGS });
  }
}
