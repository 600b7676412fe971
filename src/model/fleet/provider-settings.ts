import { listed, quoted } from '../../diagnostics/index.js';
import type { Settings } from '../../fleet/index.js';
import type { ProviderDefinition, SettingsSchema } from '../../provider/api.js';
import { checkSettings, type SettingsFault } from '../../provider/check-settings.js';
import type { Report } from '../shape/report.js';
import type { Providers } from './providers.js';

const SCHEMA_KEYS = { providers: 'provider', hosts: 'host', vms: 'vm' } as const;

/** Checks each provider's type, and all settings against that type's schemas. */
export async function checkProviderSettings(
  { uses, declaredSettings }: Providers,
  definitions: ReadonlyMap<string, ProviderDefinition>,
  report: Report,
): Promise<void> {
  const types = [...definitions.keys()];
  for (const { name, type } of uses.values()) {
    if (definitions.has(type)) continue;
    report.error(['providers', name, 'type'], `unknown provider type ${quoted(type)}`, {
      hint: report.suggest(type, () => types) ?? `use ${listed(types.map(quoted), { joiner: 'or' })}`,
    });
  }

  // Declarations without settings share one object, so thousands of them cost one check.
  const verdicts = new Map<SettingsSchema, Map<Settings, SettingsFault[]>>();
  for (const { section, name, provider, settings } of declaredSettings) {
    const schema = definitions.get(uses.get(provider)?.type ?? '')?.settings?.[SCHEMA_KEYS[section]];
    if (!schema) continue;
    const checked = verdicts.get(schema) ?? new Map<Settings, SettingsFault[]>();
    const faults = checked.get(settings) ?? (await checkSettings(settings, schema));
    verdicts.set(schema, checked.set(settings, faults));
    for (const { path, part, message, hint } of faults)
      report.error([section, name, 'settings', ...path], message, { part, hint });
  }
}
