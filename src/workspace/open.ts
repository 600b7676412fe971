import { didYouMean, error, Failure, listed, quoted } from '../diagnostics/index.js';
import type { Fleet } from '../fleet/index.js';
import type { LanguageOptions } from '../language/index.js';
import { findModelFile, loadModel, type Model } from '../model/index.js';
import { BUILT_IN_PROVIDERS } from './built-in-providers.js';

/** `argument` is a file, a folder, or undefined for the current folder. `drain` puts hosts in maintenance. */
export async function openModel(
  argument: string | undefined,
  language: LanguageOptions,
  drain: readonly string[] = [],
): Promise<Model> {
  const model = await loadModel(findModelFile(argument), language, BUILT_IN_PROVIDERS);
  return drain.length > 0 ? { ...model, fleet: drained(model.fleet, drain) } : model;
}

function drained(fleet: Fleet, drain: readonly string[]): Fleet {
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
  return { ...fleet, hosts: new Map(hosts.map((host) => [host.name, host])) };
}
