import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { didYouMean, Failure, listed, messageOf, quoted } from '../../diagnostics/index.js';
import type { Change, Creation, Disruption, HostReport, Refusal, VmRequest } from '../api.js';
import type { Provider, ProviderDefinition } from '../api.js';
import type { Mask } from '../checked-provider.js';
import { IS_GONE, type OpenedProvider } from '../connections.js';
import type { Question, SettingsPart } from './messages.js';
import { LIMITS, Plugin, type Opened } from './plugin.js';
import { resolvePlugin } from './resolve.js';

function unknownType(type: string, directory: string, builtIn: readonly string[]): Failure {
  const otherwise = existsSync(join(directory, type))
    ? `a path must begin with \`./\`: write ${quoted(`./${type}`)}`
    : `use ${listed(builtIn.map(quoted), { joiner: 'or' })}, a path that begins with \`./\`, or a package that is installed in the model's folder`;
  return Failure.of(`unknown provider type ${quoted(type)}`, { hint: didYouMean(type, builtIn) ?? otherwise });
}

function remoteSchema(plugin: Plugin, part: SettingsPart, key: string, limits: typeof LIMITS): StandardSchemaV1 {
  const ask = async (value: unknown): Promise<StandardSchemaV1.Result<unknown>> => {
    try {
      const thread = await plugin.liveThread(limits.load);
      const issues = await thread.runWithin(limits.answer, { task: 'validate', part, key, value });
      return issues ? { issues: issues as StandardSchemaV1.Issue[] } : { value };
    } catch (thrown) {
      throw Failure.of(`the plugin's schema for ${quoted(key)} failed: ${messageOf(thrown)}`);
    }
  };
  // Thousands of VMs have the same few values.
  const verdicts = new Map<string | undefined, ReturnType<typeof ask>>();
  const validate = (value: unknown): ReturnType<typeof ask> => {
    const text = JSON.stringify(value);
    const verdict = verdicts.get(text) ?? ask(value);
    verdicts.set(text, verdict);
    return verdict;
  };
  return { '~standard': { version: 1, vendor: 'smartfrog', validate } };
}

function remoteProvider({ thread, provider, isGone }: Opened): OpenedProvider {
  const change =
    (method: keyof Provider) =>
    async ({ signal, progress, warn, runsAs, ...request }: VmRequest): Promise<void> => {
      await thread.run({ task: 'call', provider, method, request }, { signal, progress, warn, runsAs });
    };
  return {
    observe: ({ signal, ...request }) =>
      thread.run({ task: 'call', provider, method: 'observe', request }, { signal }) as Promise<HostReport>,
    create: change('create'),
    resize: change('resize'),
    update: change('update'),
    migrate: change('migrate'),
    delete: change('delete'),
    [IS_GONE]: isGone,
  };
}

/**
 * Imports a package or a path, as seen from `directory`, on a thread of its own, and gives a definition that stands
 * for it. Nothing is opened. Throws a Failure whose problems have no place yet.
 */
export async function loadPlugin(
  type: string,
  directory: string,
  builtIn: readonly string[],
  limits = LIMITS,
): Promise<ProviderDefinition> {
  const url = resolvePlugin(type, directory);
  if (url === undefined) throw unknownType(type, directory, builtIn);
  const plugin = Plugin.at(url, type);
  const outline = await plugin.load(limits.load).catch((thrown: unknown) => {
    throw Failure.of(`cannot load the plugin ${quoted(type)}: ${messageOf(thrown)}`, {
      hint: 'mend the plugin; `sf init --template plugin` writes one that works',
    });
  });

  const schemasOf = (part: SettingsPart, keys: readonly string[]): Record<string, StandardSchemaV1> =>
    Object.fromEntries(keys.map((key) => [key, remoteSchema(plugin, part, key, limits)]));
  const ask = (question: Question, subject: string): unknown => {
    try {
      return plugin.latestThread.answerWithin(limits.answer, question);
    } catch (thrown) {
      throw Failure.of(`the plugin ${quoted(type)} failed in ${quoted(question.member)}: ${messageOf(thrown)}`, {
        hint: `mend the plugin; without its answer a plan cannot say ${subject}`,
      });
    }
  };
  const disruption = (step: Change): Disruption | undefined =>
    ask({ member: 'disruption', step }, 'what a step does to a VM') as Disruption | undefined;
  const refusal = (step: Change | Creation): Refusal | undefined =>
    ask({ member: 'refusal', step }, 'whether a step can be done') as Refusal | undefined;
  return {
    apiVersion: 1,
    settings: Object.fromEntries(outline.settings.map(([part, keys]) => [part, schemasOf(part, keys)])),
    ...(outline.hasDisruption && { disruption }),
    ...(outline.hasRefusal && { refusal }),
    async open(context, mask?: Mask, name = '') {
      return remoteProvider(await plugin.open(context, name, mask, limits));
    },
  };
}
