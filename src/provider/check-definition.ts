import { isMapping } from '../collections/index.js';
import { listed, quoted } from '../diagnostics/words.js';
import type { Provider, ProviderDefinition, Refusal } from './api.js';
import { described, misbehaviour } from './thrown.js';

const API_VERSION = 1;
const METHODS = ['observe', 'create', 'resize', 'update', 'migrate', 'delete'] as const;
const SETTINGS_PARTS = ['provider', 'host', 'vm'];

/** Some libraries make their schemas functions. */
const memberOf = (value: unknown, key: string): unknown => (Object(value) as Record<string, unknown>)[key];
const isSchema = (value: unknown): boolean => typeof memberOf(memberOf(value, '~standard'), 'validate') === 'function';

function checkSchemas(settings: unknown): void {
  if (!isMapping(settings) || isSchema(settings))
    throw misbehaviour('its `settings` must be an object with `provider`, `host` or `vm`');
  for (const [part, schemas] of Object.entries(settings)) {
    if (!SETTINGS_PARTS.includes(part))
      throw misbehaviour(
        `its \`settings\` has ${quoted(part)}, where only \`provider\`, \`host\` and \`vm\` may stand`,
      );
    if (schemas === undefined) continue;
    if (!isMapping(schemas) || isSchema(schemas))
      throw misbehaviour(`its \`settings.${part}\` must be a plain object with a schema for each setting`);
    const stray = Object.keys(schemas).find((key) => !isSchema(schemas[key]));
    if (stray !== undefined) throw misbehaviour(`its \`settings.${part}.${stray}\` is not a Standard Schema`);
  }
}

/** Throws unless a plugin's default export is a definition that this sf can use. */
export function checkedDefinition(exported: unknown): ProviderDefinition {
  if (!isMapping(exported))
    throw misbehaviour(
      `its default export must be an object with \`apiVersion\` and \`open\`, not ${described(exported)}`,
    );
  const { apiVersion, open, disruption, refusal, settings } = exported;
  if (apiVersion === undefined) throw misbehaviour(`its default export lacks \`apiVersion: ${API_VERSION}\``);
  if (apiVersion !== API_VERSION) {
    const isNewer = typeof apiVersion === 'number' && apiVersion > API_VERSION;
    const wayOut = isNewer ? '; upgrade sf, or use an older release of the plugin' : '';
    throw misbehaviour(`its \`apiVersion\` is ${described(apiVersion)}, and this sf has ${API_VERSION}${wayOut}`);
  }
  if (typeof open !== 'function') throw misbehaviour('its default export has no `open` function');
  for (const [name, member] of Object.entries({ disruption, refusal }))
    if (member !== undefined && typeof member !== 'function')
      throw misbehaviour(`its ${quoted(name)} must be a function, not ${described(member)}`);
  if (settings !== undefined) checkSchemas(settings);
  return exported as unknown as ProviderDefinition;
}

/** Throws unless what `open` gave has every method, so that none is found missing half-way through an apply. */
export function checkedMethods(opened: unknown): Provider {
  if (!isMapping(opened)) throw misbehaviour(`its \`open\` must return an object of methods, not ${described(opened)}`);
  const missing = METHODS.filter((method) => typeof opened[method] !== 'function');
  if (missing.length > 0) throw misbehaviour(`what its \`open\` returned lacks ${listed(missing.map(quoted))}`);
  return opened as unknown as Provider;
}

export function checkedDisruption(answer: unknown): 'restart' | 'replace' | undefined {
  if (answer === 'restart' || answer === 'replace') return answer;
  if (answer === undefined || answer === null) return undefined;
  throw misbehaviour(`it must return "restart", "replace" or undefined, not ${described(answer)}`);
}

/** A copy, with only what can leave a thread. */
export function checkedRefusal(answer: unknown): Refusal | undefined {
  if (answer === undefined || answer === null) return undefined;
  if (!isMapping(answer) || answer instanceof Promise)
    throw misbehaviour(`it must return an object with \`message\`, or undefined, not ${described(answer)}`);
  const textAt = (key: keyof Refusal): string | undefined => {
    const value = answer[key] ?? undefined;
    if (value === undefined || typeof value === 'string') return value;
    throw misbehaviour(`the ${quoted(key)} that it returns must be text, not ${described(value)}`);
  };
  const message = textAt('message');
  if (!message?.trim()) throw misbehaviour('what it returns must have a `message` that says why');
  return { message, hint: textAt('hint'), setting: textAt('setting') };
}
