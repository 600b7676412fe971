import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { isoImage } from '../../../providers/libvirt/seed/iso9660.js';
import { type CloudInit, seedImage } from '../../../providers/libvirt/seed/nocloud.js';

const SECTOR = 2048;
const [PRIMARY, JOLIET] = [16, 17];

/** Reads by the offsets in ECMA-119. `npm run test:libvirt` has a guest's kernel mount such a disk. */
function readVolume(image: Buffer, descriptorSector: number) {
  const descriptor = image.subarray(descriptorSector * SECTOR);
  const decode = (bytes: Buffer) =>
    descriptorSector === JOLIET ? Buffer.from(bytes).swap16().toString('utf16le') : bytes.toString('latin1');
  const extentOf = (record: Buffer) => {
    expect([record.readUInt32BE(6), record.readUInt32BE(14)]).toEqual([
      record.readUInt32LE(2),
      record.readUInt32LE(10),
    ]);
    return image.subarray(record.readUInt32LE(2) * SECTOR).subarray(0, record.readUInt32LE(10));
  };
  const files: Record<string, string> = {};
  for (let rest = extentOf(descriptor.subarray(156)); rest.readUInt8(0) > 0; rest = rest.subarray(rest.readUInt8(0))) {
    expect(rest.readUInt8(0) % 2).toBe(0);
    if (rest.readUInt8(25) === 0) files[decode(rest.subarray(33, 33 + rest.readUInt8(32)))] = extentOf(rest).toString();
  }
  return {
    head: descriptor.toString('latin1', 0, 7),
    label: decode(descriptor.subarray(40, 72)).trimEnd(),
    bytes: descriptor.readUInt32LE(80) * descriptor.readUInt16LE(128),
    escapes: descriptor.toString('latin1', 88, 91),
    structureVersion: descriptor.readUInt8(881),
    files,
  };
}

const filesOf = (name: string, cloudInit: CloudInit) => readVolume(seedImage(name, cloudInit), JOLIET).files;
const metaDataOf = (name: string, cloudInit: CloudInit) =>
  parse(filesOf(name, cloudInit)['meta-data'] ?? '', { version: '1.1' }) as Record<string, unknown>;

describe('the ISO 9660 writer', () => {
  test('lists the files in order in both trees, whatever their sizes', () => {
    const contents = { 'z-empty': '', whole: 'w'.repeat(SECTOR), long: 'l'.repeat(SECTOR + 1), a: 'é' };
    const files = Object.entries(contents).map(([name, text]) => ({ name, content: Buffer.from(text) }));
    const image = isoImage('label', files);
    const [primary, joliet] = [readVolume(image, PRIMARY), readVolume(image, JOLIET)];
    const both = { label: 'label', bytes: image.length, structureVersion: 1 };
    expect(joliet).toEqual({ ...both, head: '\x02CD001\x01', escapes: '%/E', files: contents });
    expect(primary).toMatchObject({ ...both, head: '\x01CD001\x01', files: { 'LONG.;1': contents.long } });
    expect(Object.keys(joliet.files)).toEqual(['a', 'long', 'whole', 'z-empty']);
    expect(Object.keys(primary.files)).toEqual(['A.;1', 'LONG.;1', 'WHOLE.;1', 'Z_EMPTY.;1']);
    expect(image.toString('latin1', 18 * SECTOR, 18 * SECTOR + 7)).toBe('\xffCD001\x01');
  });

  test('refuses more files than its folder holds', () => {
    const files = Array.from({ length: 60 }, (_, i) => ({ name: `file${i}`, content: Buffer.alloc(0) }));
    expect(() => isoImage('label', files)).toThrow('60 files are too many');
  });
});

describe('the NoCloud disk', () => {
  test.each([0, 70_000])('is labelled cidata and fills whole clusters, with %i bytes of user data', (bytes) => {
    const image = seedImage('web', { userData: '#'.repeat(bytes) });
    expect(readVolume(image, PRIMARY).label).toBe('cidata');
    expect(readVolume(image, JOLIET).files['user-data']).toHaveLength(bytes);
    expect(image.length % 65_536).toBe(0);
  });

  test('gives the user data as it is, and the host name and keys as meta-data', () => {
    const cloudInit = {
      userData: '#!/bin/sh\r\necho "grüß $USER"',
      hostname: 'no',
      sshKeys: ['ssh-ed25519 AAAA "a": #b\n', 'ssh-rsa BBBB zoë\u0085🙂'],
    };
    const files = filesOf('web', cloudInit);
    expect(files['user-data']).toBe(cloudInit.userData);
    expect(files['meta-data']).toContain('zoë\\u0085🙂');
    expect(metaDataOf('web', cloudInit)).toEqual({
      'instance-id': expect.stringMatching(/^sf-[0-9a-f]{16}$/) as string,
      'local-hostname': 'no',
      'public-keys': ['ssh-ed25519 AAAA "a": #b', 'ssh-rsa BBBB zoë\u0085🙂'],
    });
  });

  test('has both files when nothing is set, since cloud-init needs both', () => {
    expect(filesOf('web', {})['user-data']).toBe('#cloud-config\n{}\n');
    expect(Object.keys(metaDataOf('web', {}))).toEqual(['instance-id', 'local-hostname']);
  });

  test.each([
    ['web0', 'web0'],
    ['_Shop.DB__1-', 'shop-db-1'],
    ['___', 'vm'],
    [`${'a'.repeat(62)}_b`, 'a'.repeat(62)],
  ])('makes the name %s into the host name %s', (name, hostname) => {
    expect(metaDataOf(name, {})['local-hostname']).toBe(hostname);
  });

  test('changes its instance id with the VM and with each setting, and with nothing else', () => {
    const base = { userData: 'a', hostname: 'h', sshKeys: ['k'] };
    const changes = [{}, { userData: 'b' }, { hostname: 'i' }, { sshKeys: ['l'] }];
    const seeds = [metaDataOf('db', base), ...changes.map((change) => metaDataOf('web', { ...base, ...change }))];
    expect(new Set(seeds.map((seed) => seed['instance-id'])).size).toBe(5);
    expect(seedImage('web', { sshKeys: ['k'], hostname: 'h', userData: 'a' }).equals(seedImage('web', base))).toBe(
      true,
    );
  });

  // A new id would make every guest run its first-boot steps again, and replace its SSH host keys.
  test('keeps its instance id from one version of sf to the next', () => {
    expect(metaDataOf('web', {})['instance-id']).toMatchInlineSnapshot(`"sf-5889fd0cc8b302aa"`);
  });
});
