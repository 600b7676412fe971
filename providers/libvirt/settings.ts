// No message repeats a value, since it may be a secret.
import * as v from 'valibot';
import { parseDuration, parseMemory, type Json, type Settings } from '../../src/provider/api.js';

export const DEFAULT_POOL = 'default';

type Reading<Value> = v.GenericSchema<string | number, Value>;

/** YAML makes a number of a name such as `100`. */
const word = (message: string): Reading<string> =>
  v.pipe(v.union([v.string(), v.number()], message), v.transform(String), v.regex(/^\P{Cc}+$/u, message));

const quantity = (parse: (text: string) => number | undefined, message: string): Reading<number> =>
  v.pipe(
    word(message),
    v.transform((text) => parse(text) ?? 0),
    v.gtValue(0, message),
  );

const size = (key: string): Reading<number> => quantity(parseMemory, `\`${key}\` must be a size, such as 20GiB`);
const duration = (key: string): Reading<number> => quantity(parseDuration, `\`${key}\` must be a time, such as 5m`);
const count = (key: string, unit: string): Reading<number> =>
  quantity((text) => (/^\d{1,9}$/.test(text) ? Number(text) : 0), `\`${key}\` must be a whole number of ${unit}`);
const flag = (key: string): v.OptionalSchema<v.BooleanSchema<string>, false> =>
  v.optional(v.boolean(`\`${key}\` must be true or false`), false);

function hostPath(key: string): Reading<string> {
  const message = `\`${key}\` must be the whole path of a file on the hosts, such as /boot/${key}`;
  return v.pipe(word(message), v.startsWith('/', message));
}

export const providerSettings = {
  machine: v.optional(word('`machine` must be a machine type, such as q35')),
  cpuModel: v.optional(word('`cpuModel` must be host-model, host-passthrough or a model such as Skylake-Server')),
  shutdownTimeout: v.optional(duration('shutdownTimeout'), '2m'),
  forceOff: flag('forceOff'),
  migration: v.optional(
    v.strictObject(
      {
        timeout: v.optional(duration('timeout'), '20m'),
        bandwidth: v.optional(count('bandwidth', 'MiB a second')),
        autoConverge: flag('autoConverge'),
        tls: flag('tls'),
        unsafe: flag('unsafe'),
      },
      '`migration` must be a mapping with `timeout`, `bandwidth`, `autoConverge`, `tls` or `unsafe`, and no other key',
    ),
    {},
  ),
};

const URI = '`uri` must be a libvirt URI, such as qemu+ssh://root@h1/system';
const ADDRESS = '`migrationAddress` must be a host name or an IP address, with no port';

export const hostSettings = {
  uri: v.pipe(word(URI), v.regex(/^[a-z][a-z\d+.-]*:\/\//i, URI)),
  migrationAddress: v.optional(v.pipe(word(ADDRESS), v.regex(/^([\w.-]+|[\da-f]*:[\da-f]*:[\da-f:.]*)$/i, ADDRESS))),
};

const KEYS = '`sshKeys` must be a list of public keys, each a line such as "ssh-ed25519 AAAA…"';

const cloudInit = v.strictObject(
  {
    userData: v.optional(v.string('`userData` must be text, such as a block that begins with #cloud-config')),
    hostname: v.optional(word('`hostname` must be text')),
    sshKeys: v.optional(v.array(v.pipe(v.string(KEYS), v.trim(), v.regex(/^.+\sAAAA.*$/, KEYS)), KEYS)),
  },
  '`cloudInit` must be a mapping with `userData`, `hostname` or `sshKeys`, and no other key',
);

const DEVICES = '`devices` must be a list of texts, each the XML of one device';
const IMAGE = "`image` must be the name of a volume in the VM's pool, or the whole path of one on the hosts";

const vmValues = {
  image: v.optional(v.pipe(word(IMAGE), v.regex(/^(\/(?!\/).*|[^/]+)$/, IMAGE))),
  disk: v.optional(size('disk')),
  pool: v.optional(word('`pool` must be the name of a storage pool'), DEFAULT_POOL),
  network: v.optional(word('`network` must be the name of a libvirt network')),
  bridge: v.optional(word('`bridge` must be the name of a bridge on the hosts')),
  cloudInit: v.optional(cloudInit),
  kernel: v.optional(hostPath('kernel')),
  initrd: v.optional(hostPath('initrd')),
  cmdline: v.optional(v.pipe(v.string('`cmdline` must be text'), v.trim())),
  devices: v.optional(v.array(v.string(DEVICES), DEVICES), []),
  maxCpu: v.optional(count('maxCpu', 'CPUs')),
  maxMemory: v.optional(size('maxMemory')),
};

const deviceXml = v.pipeAsync(
  v.string(DEVICES),
  v.rawCheckAsync(async ({ dataset, addIssue }) => {
    const { deviceFault } = await import('./domain/raw-devices.js');
    const message = dataset.typed ? deviceFault(dataset.value) : undefined;
    if (message) addIssue({ message });
  }),
);

export const vmSettings = { ...vmValues, devices: v.optionalAsync(v.arrayAsync(deviceXml, DEVICES)) };

type Values<Entries extends v.ObjectEntries> = v.InferOutput<v.ObjectSchema<Entries, undefined>>;
/** Sizes are in MiB, and times in milliseconds. */
export type ProviderSettings = Values<typeof providerSettings>;
export type HostSettings = Values<typeof hostSettings>;
export type VmSettings = Values<typeof vmValues>;

export const VM_SETTING_NAMES = Object.keys(vmValues);

export const readProviderSettings = (settings: Settings): ProviderSettings =>
  v.parse(v.object(providerSettings), settings);
export const readHostSettings = (settings: Settings): HostSettings => v.parse(v.object(hostSettings), settings);
export const readVmSettings = (settings: Settings): VmSettings => v.parse(v.object(vmValues), settings);

/** One setting at plan time. Undefined also for a secret or a late value, which is not known yet. */
export function knownSetting<Key extends keyof VmSettings>(settings: Settings, key: Key): VmSettings[Key] | undefined {
  const value: Json | undefined = settings[key];
  const { success, output } = v.safeParse(vmValues[key], value);
  return success ? (output as VmSettings[Key]) : undefined;
}
