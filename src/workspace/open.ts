import { didYouMean, error, Failure, listed, quoted, type KeptFiles } from '../diagnostics/index.js';
import type { LanguageOptions } from '../language/index.js';
import { findModelFile, loadModel, type LoadedModel, type Model } from '../model/index.js';
import { BUILT_IN_PROVIDERS } from './built-in-providers.js';

/** `argument` is a file, a folder, or undefined for the current folder. */
export async function openModel(
  argument: string | undefined,
  language: LanguageOptions,
  files?: KeptFiles,
): Promise<LoadedModel> {
  return loadModel(findModelFile(argument), language, BUILT_IN_PROVIDERS, files);
}

/** With these hosts in maintenance. */
export function drained(model: Model, drain: readonly string[] = []): Model {
  if (drain.length === 0) return model;
  const { fleet } = model;
  const names = new Set(drain.map((name) => name.normalize()));
  const known = new Set([...fleet.hosts.values()].flatMap((host) => [host.name, host.declaredAs]));
  const unknown = [...names].filter((name) => !known.has(name));
  if (unknown.length > 0)
    throw new Failure(
      unknown.map((name) =>
        error(`cannot drain ${quoted(name)}: the model has no such host`, {
          hint:
            (name.includes(',') ? 'repeat `--drain` for each host' : didYouMean(name, known)) ??
            `its hosts are ${listed([...fleet.hosts.keys()].map(quoted))}`,
        }),
      ),
    );
  const hosts = [...fleet.hosts.values()].map((host) =>
    names.has(host.name) || names.has(host.declaredAs)
      ? { ...host, maintenance: true, drained: !host.maintenance }
      : host,
  );
  return { ...model, fleet: { ...fleet, hosts: new Map(hosts.map((host) => [host.name, host])) } };
}
