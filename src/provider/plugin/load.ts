import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { didYouMean, Failure, listed, messageOf, printable, quoted } from '../../diagnostics/index.js';
import type { Change, Disruption, HostReport, Provider, ProviderDefinition, VmRequest } from '../api.js';
import type { Mask } from '../checked-provider.js';
import type { Outline, SettingsPart } from './messages.js';
import { resolvePlugin } from './resolve.js';
import { PluginThread } from './thread.js';

/** In seconds. `answer` is for a schema and for `disruption`, which have nothing to wait for. */
const LIMITS = { load: 20, open: 30, answer: 10 };

function unknownType(type: string, directory: string, builtIn: readonly string[]): Failure {
  const otherwise = existsSync(join(directory, type))
    ? `a path must begin with \`./\`: write ${quoted(`./${type}`)}`
    : `use ${listed(builtIn.map(quoted), { joiner: 'or' })}, a path that begins with \`./\`, or a package that is installed in the model's folder`;
  return Failure.of(`unknown provider type ${quoted(type)}`, { hint: didYouMean(type, builtIn) ?? otherwise });
}

function remoteSchema(thread: PluginThread, part: SettingsPart, key: string, seconds: number): StandardSchemaV1 {
  const ask = async (value: unknown): Promise<StandardSchemaV1.Result<unknown>> => {
    try {
      const issues = await thread.runWithin(seconds, { task: 'validate', part, key, value });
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

function remoteProvider(thread: PluginThread, provider: number): Provider {
  const change =
    (method: keyof Provider) =>
    async ({ signal, progress, runsAs, ...request }: VmRequest): Promise<void> => {
      await thread.run({ task: 'call', provider, method, request }, { signal, progress, runsAs });
    };
  return {
    observe: ({ signal, ...request }) =>
      thread.run({ task: 'call', provider, method: 'observe', request }, { signal }) as Promise<HostReport>,
    create: change('create'),
    resize: change('resize'),
    update: change('update'),
    migrate: change('migrate'),
    delete: change('delete'),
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
  const masks = new Set<Mask>();
  const thread = new PluginThread((text) => {
    const masked = [...masks].reduce((rest, mask) => mask(rest), text);
    // Ink keeps what goes through the console clear of its live area.
    console.error(
      '%s',
      printable(masked.trimEnd()).replace(/^/gm, () => `[${type}] `),
    );
  });

  const outline = (await thread.runWithin(limits.load, { task: 'load', url }).catch((thrown: unknown) => {
    throw Failure.of(`cannot load the plugin ${quoted(type)}: ${messageOf(thrown)}`, {
      hint: 'mend the plugin; `sf init --template plugin` writes one that works',
    });
  })) as Outline;

  const schemasOf = (part: SettingsPart, keys: readonly string[]): Record<string, StandardSchemaV1> =>
    Object.fromEntries(keys.map((key) => [key, remoteSchema(thread, part, key, limits.answer)]));
  const disruption = (change: Change): Disruption | undefined => {
    try {
      return thread.disruptionWithin(limits.answer, change) as Disruption | undefined;
    } catch (thrown) {
      throw Failure.of(`the plugin ${quoted(type)} failed in \`disruption\`: ${messageOf(thrown)}`, {
        hint: 'mend the plugin; without its answer a plan cannot say what a step does to a VM',
      });
    }
  };
  return {
    apiVersion: 1,
    settings: Object.fromEntries(outline.settings.map(([part, keys]) => [part, schemasOf(part, keys)])),
    ...(outline.hasDisruption && { disruption }),
    async open(context, mask?: Mask) {
      if (mask) masks.add(mask);
      return remoteProvider(thread, (await thread.runWithin(limits.open, { task: 'open', context })) as number);
    },
  };
}
