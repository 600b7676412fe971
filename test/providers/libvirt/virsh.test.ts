// The real virsh, on libvirt's test driver, which needs no daemon and forgets all when virsh exits.
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  newDomain,
  setDirectBoot,
  setInterface,
  setSizing,
  sizingOf,
} from '../../../providers/libvirt/domain/definition.js';
import { disksOf, setDisk } from '../../../providers/libvirt/domain/disks.js';
import { Identity } from '../../../providers/libvirt/domain/identity.js';
import { aliasesFor, setRawDevices } from '../../../providers/libvirt/domain/raw-devices.js';
import { NAMESPACE, PREFIX, recordIn, recordText } from '../../../providers/libvirt/domain/record.js';
import { withRecord } from '../../../providers/libvirt/guest.js';
import { libvirt } from '../../../providers/libvirt/index.js';
import { isUniqueDevice } from '../../../providers/libvirt/migrate/disk-copies.js';
import { readProviderSettings } from '../../../providers/libvirt/settings.js';
import { required, Virsh } from '../../../providers/libvirt/virsh/virsh.js';
import { findAll, parseXml, textAt, xmlText } from '../../../providers/libvirt/xml.js';
import { describeWith, onPath } from '../../support/on-path.js';
import { isAlive, project } from '../../support/project.js';

const AWKWARD = `a'b"c\\d; destroy test #$(x) <&]]> é名\u2028`;
const signal = new AbortController().signal;
const virshAt = (uri = 'test:///default', environment = process.env) =>
  new Virsh({ uri, environment, directory: '.', signal });

const domainXml = (name, more = '') =>
  `<domain type='test'><name>${name}</name>${more}<memory unit='MiB'>256</memory><os><type>hvm</type></os></domain>`;

/** A folder with a `virsh` that runs `script`, to put first on the PATH. */
function standIn(script) {
  const folder = project({ virsh: `#!/bin/sh\n${script}\n` });
  chmodSync(folder.path('virsh'), 0o755);
  return { ...folder, environment: { ...process.env, PATH: `${folder.folder}:${process.env.PATH}` } };
}

async function observe(uri, environment = process.env) {
  const provider = await libvirt.open({ fleet: 'shop', directory: '.', environment, settings: {} });
  return provider.observe({ host: { name: 'h1', settings: { uri } }, signal, metrics: true });
}

test('a machine without virsh says what to install', async () => {
  await expect(observe('test:///default', { PATH: project().folder })).rejects.toThrow(
    /not installed.*libvirt-clients/,
  );
});

test('a call that hangs is ended at its limit, with the programs that it started', async () => {
  const { environment, path } = standIn('sleep 600 & echo $! >"$(dirname "$0")/pid"; wait');
  const [reply] = await virshAt('test:///default', environment).batch([['list']], { limitMs: 1000 });
  expect(reply.message).toBe('the host did not answer within 1s');
  if (existsSync(path('pid'))) await expect.poll(() => isAlive(Number(readFileSync(path('pid'), 'utf8')))).toBe(false);
});

test("a VM's identity never changes, and its volumes are told from all others", () => {
  const identity = new Identity('shop', 'db');
  expect([identity.uuid, identity.mac]).toMatchInlineSnapshot(`
    [
      "f8b062dd-5168-5ae4-8a68-b5dc37f10daa",
      "52:aa:e6:16:df:56",
    ]
  `);
  const name = identity.newVolumeName('root');
  expect(identity.roleOf(`/pool/${name}`)).toBe('root');
  for (const other of [
    `${name}.bak`,
    name.replace('qcow2', 'snap1'),
    new Identity('shop2', 'db').newVolumeName('root'),
  ])
    expect(identity.roleOf(other)).toBeUndefined();
  for (const awkward of ['-rf', '../x', AWKWARD, '名'.repeat(200)]) {
    const its = new Identity('shop', awkward);
    expect(its.newVolumeName('seed')).toMatch(/^\w[\w.-]{0,120}$/);
    expect(its.roleOf(its.newVolumeName('seed'))).toBe('seed');
  }
});

test.each([
  ['/dev/disk/by-id/wwn-0x600a0b80005adb0b', true],
  ['/dev/disk/by-path/ip-192.0.2.1:3260-iscsi-iqn.2024-01.example:t-lun-1', true],
  ['/dev/mapper/3600a0b80005adb0b0000ab2d4cae9254', true],
  ['/dev/disk/by-path/pci-0000:00:17.0-ata-2', false],
  ['/dev/disk/by-id/dm-name-vg0-db', false],
  ['/dev/disk/by-uuid/0b0c', false],
  ['/dev/vg0/db', false],
])('whether %s is the same disk on every host: %s', (path, expected) => {
  expect(isUniqueDevice(path)).toBe(expected);
});

test('an item of `devices` that has not changed keeps its device, with the file that a snapshot gave it', () => {
  const disk = (file) => `<disk><source file='${file}'/><target dev='vda'/></disk>`;
  const nic = (name) => `<interface type='bridge'><source bridge='${name}'/></interface>`;
  const domain = parseXml(`<domain><devices>${disk('/x.snap')}</devices></domain>`);
  const after = (texts, imported = []) => {
    setRawDevices(domain, texts, imported, (index) => `mac${index}`);
    const nics = findAll(domain, 'devices/interface').map(
      (one) => `${textAt(one, 'source@bridge')} ${textAt(one, 'mac@address')}`,
    );
    return [...disksOf(domain).map(({ path }) => path), ...nics];
  };
  expect(after([disk('/x'), nic('a')], aliasesFor([disk('/x')]))).toEqual(['/x.snap', 'a mac0']);
  expect(after([nic('b'), disk('/x'), nic('a')])).toEqual(['/x.snap', 'a mac0', 'b mac1']);
  expect(after([disk('/y'), nic('b')])).toEqual(['/y', 'b mac1']);
});

describeWith('virsh', 'virsh', () => {
  test('gets any word as it is', async () => {
    const word = fc.string({ unit: fc.constantFrom(...AWKWARD, '\n', '\t', '-', '='), minLength: 1 });
    const words = fc.sample(word, { seed: 1, numRuns: 300 }).map((text) => `x${text}`);
    expect(await virshAt().batch(words.map((text) => ['echo', text]))).toEqual(words);
  });

  test('tells which commands of a batch failed, also when its environment asks for noise', async () => {
    const virsh = virshAt('test:///default', { ...process.env, VIRSH_DEBUG: '0', LIBVIRT_DEBUG: '1' });
    const [first, second, third] = await virsh.batch([
      ['domstate', 'nope'],
      ['domstate', 'test'],
      ['start', 'test'],
    ]);
    expect(first).toMatchObject({ message: "failed to get domain 'nope'", unsure: false });
    expect(second).toBe('running\n');
    expect(third.message).toContain('already active');
  });

  test('a host that refuses the connection is unreachable', async () => {
    const uri = `qemu+unix:///system?socket=/dev/null/none`;
    await expect(observe(uri)).rejects.toThrow(/failed to connect to the hypervisor/);
  });

  test('a domain that is listed and cannot be read makes its host unreachable', async () => {
    const { environment } = standIn(
      `exec ${onPath('virsh')} "$1" "$2" "$(printf %s "$3" | sed 's/dumpxml [0-9a-f-]*/dumpxml nope/')"`,
    );
    await expect(observe('test:///default', environment)).rejects.toThrow(/failed to get domain/);
  });

  test.each([3, 600])('a host with %i domains is observed over three connections', async (count) => {
    const names = ['7', 'a b', ...Array.from({ length: count - 2 }, (_, index) => `vm${index}`)];
    const { environment, path, write } = standIn(`echo >>"$(dirname "$0")/calls"; exec ${onPath('virsh')} "$@"`);
    write(
      'node.xml',
      `<node>${names.map((name, index) => domainXml(name, `<uuid>${new Identity('x', String(index)).uuid}</uuid>`)).join('')}</node>`,
    );
    const { vms, capacity } = await observe(`test://${encodeURI(path('node.xml'))}`, environment);
    expect(Object.keys(vms).sort()).toEqual(names.sort());
    expect(vms['7']).toMatchObject({ cpu: 1, memory: 256, running: true });
    expect(capacity).toEqual({ cpu: 16, memory: 3072 });
    expect(readFileSync(path('calls'), 'utf8')).toBe('\n\n\n');
  });

  const record = {
    mark: AWKWARD,
    incomplete: true,
    imported: ['ua-sf-1'],
    pool: AWKWARD,
    loose: [{ host: AWKWARD, path: '/a', deferred: true }],
  };

  async function defined(text, uuid) {
    const content = text.replace('type="qemu"', 'type="test"').replace('x86_64', 'i686');
    const [made, dump] = await virshAt().batch([
      ['define', '--validate', { content }],
      ['dumpxml', uuid],
    ]);
    required(made);
    return parseXml(required(dump));
  }

  test("accepts a whole definition against its schema, and users' text stays text", async () => {
    const identity = new Identity('shop', AWKWARD);
    const sizing = { cpu: 2, memory: 512, maxCpu: 4, maxMemory: 1024 };
    const domain = newDomain(
      identity,
      sizing,
      { arch: 'x86_64', hasKvm: false },
      readProviderSettings({ cpuModel: 'Nehalem' }),
    );
    setDirectBoot(domain, 'kernel', '/boot/k');
    setDirectBoot(domain, 'cmdline', AWKWARD);
    setInterface(domain, { network: 'default' }, identity.mac);
    setRawDevices(domain, [`<serial type='null'/>`, `<watchdog model='i6300esb'/>`], [], () => '');
    setDisk(domain, undefined, 'root', `/p/${AWKWARD}.qcow2`);
    setDisk(domain, undefined, 'seed', '/p/seed.iso');

    const back = await defined(withRecord(domain, record), identity.uuid);
    expect([textAt(back, 'name'), textAt(back, 'os/cmdline')]).toEqual([AWKWARD, AWKWARD]);
    expect(recordIn(back)).toEqual(record);
    expect(sizingOf(back)).toEqual(sizing);
    expect(disksOf(back).map(({ target, path }) => [target, path])).toEqual([
      ['vda', `/p/${AWKWARD}.qcow2`],
      ['vdz', '/p/seed.iso'],
    ]);
    expect(findAll(back, 'devices/serial').map((port) => textAt(port, '@type'))).toEqual(['null']);

    // What libvirt has added to the definition does not bring a removed device back.
    setRawDevices(back, [], [], () => '');
    const bare = await defined(xmlText(back), identity.uuid);
    expect(['serial', 'console', 'watchdog'].flatMap((kind) => findAll(bare, `devices/${kind}`))).toEqual([]);
  });

  test('a record that is set alone reads the same, but not in a clone or after a rename', async () => {
    const text = recordText(parseXml(await virshAt().run('dumpxml', 'test')), record);
    const set = ['metadata', 'test', '--uri', NAMESPACE, '--key', PREFIX, '--set', text];
    const [, dump] = await virshAt().batch([set, ['dumpxml', 'test']]);
    expect(recordIn(parseXml(required(dump)))).toEqual(record);
    for (const other of [dump.replace('<name>test', '<name>old'), dump.replace('<uuid>6', '<uuid>7')])
      expect(recordIn(parseXml(other))).toBeUndefined();
  });

  test('a resize keeps a topology that was made by hand valid', async () => {
    const { uuid } = new Identity('shop', 'db');
    const domain = parseXml(
      domainXml('db', `<uuid>${uuid}</uuid><vcpu>4</vcpu><cpu><topology sockets='1' cores='2' threads='2'/></cpu>`),
    );
    setSizing(domain, { cpu: 5, maxCpu: 10, memory: 512, maxMemory: 512 });
    const back = await defined(xmlText(domain), uuid);
    expect(sizingOf(back)).toEqual({ cpu: 5, maxCpu: 12, memory: 512, maxMemory: 512 });
    expect(textAt(back, 'cpu/topology@sockets')).toBe('3');
  });
});
