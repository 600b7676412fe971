import { Failure, quoted } from '../../diagnostics/index.js';
import type { Settings } from '../../fleet/index.js';
import type { ProviderDefinition, SettingsSchema } from '../../provider/api.js';
import { checkSettings, type SettingsFault } from '../../provider/check-settings.js';
import { loadDefinitions } from '../../provider/definitions.js';
import type { FleetDocument } from '../document.js';
import type { Report } from '../shape/report.js';
import type { DeclaredSettings, Providers } from './providers.js';

const SCHEMA_KEYS = { providers: 'provider', hosts: 'host', vms: 'vm' } as const;

function schemaOf(
  { section, provider }: DeclaredSettings,
  { uses }: Providers,
  definitions: ReadonlyMap<string, ProviderDefinition>,
): SettingsSchema | undefined {
  return definitions.get(uses.get(provider)?.type ?? '')?.settings?.[SCHEMA_KEYS[section]];
}

/** Points out a provider's settings that stand directly on an entry, where they have no effect. */
export function pointOutStraySettings(
  { extrasOf }: FleetDocument,
  providers: Providers,
  definitions: ReadonlyMap<string, ProviderDefinition>,
  report: Report,
): void {
  if (extrasOf)
    for (const declared of providers.declaredSettings) {
      const { section, name } = declared;
      const schema = schemaOf(declared, providers, definitions);
      if (!schema) continue;
      for (const { key, span } of extrasOf(section, name)) {
        if (!Object.hasOwn(schema, key)) continue;
        const hint = `write ${quoted(`settings:${key}`)}; if it is your own attribute, tag it \`[sfTemp]\``;
        report.warning([section, name], `${quoted(key)} has no effect outside \`settings\``, { span, hint });
      }
    }
  let byPlace: Map<string, DeclaredSettings> | undefined;
  report.rehintKeys(([section, name, key, ...deeper]) => {
    byPlace ??= new Map(providers.declaredSettings.map((one) => [`${one.section} ${one.name}`, one]));
    const declared = byPlace.get(`${section} ${name}`);
    const schema = declared && schemaOf(declared, providers, definitions);
    const isSetting = schema && key !== undefined && deeper.length === 0 && Object.hasOwn(schema, key);
    return isSetting ? 'it is a setting of the provider: put it under `settings`' : undefined;
  });
}

/** The definitions of the providers' types. A plugin that cannot be loaded is reported at its `type`. */
export async function loadProviderTypes(
  { uses }: Providers,
  directory: string,
  builtIn: ReadonlyMap<string, ProviderDefinition>,
  report: Report,
): Promise<ReadonlyMap<string, ProviderDefinition>> {
  const { definitions, problems } = await loadDefinitions(uses.values(), directory, builtIn);
  for (const [name, some] of problems)
    for (const { message, hint } of some) report.error(['providers', name, 'type'], message, { hint });
  return definitions;
}

/** A plugin's schema may throw or hang. */
function asFaults(thrown: unknown): SettingsFault[] {
  if (!(thrown instanceof Failure)) throw thrown;
  return [{ path: [], part: 'key', message: thrown.message, hint: 'mend the plugin' }];
}

/** Checks all settings against the schemas of their provider's type. */
export async function checkProviderSettings(
  providers: Providers,
  definitions: ReadonlyMap<string, ProviderDefinition>,
  report: Report,
): Promise<void> {
  // Declarations without settings share one object, so thousands of them cost one check.
  const verdicts = new Map<SettingsSchema, Map<Settings, SettingsFault[]>>();
  let sound: DeclaredSettings | undefined;
  for (const declared of providers.declaredSettings) {
    const { section, name, provider, settings } = declared;
    if (settings === sound?.settings && section === sound.section && provider === sound.provider) continue;
    const schema = schemaOf(declared, providers, definitions);
    if (!schema) continue;
    const checked = verdicts.get(schema) ?? new Map<Settings, SettingsFault[]>();
    const faults = checked.get(settings) ?? (await checkSettings(settings, schema).catch(asFaults));
    verdicts.set(schema, checked.set(settings, faults));
    if (faults.length === 0) sound = declared;
    for (const { path, part, message, hint } of faults)
      report.error([section, name, 'settings', ...path], message, { part, hint });
  }
}
