// The disk from which cloud-init's NoCloud source configures a guest.
import { createHash } from 'node:crypto';
import { isoImage } from './iso9660.js';

export interface CloudInit {
  userData?: string | undefined;
  hostname?: string | undefined;
  sshKeys?: readonly string[] | undefined;
}

/** A copy of a disk goes by clusters, and the sizes at both ends must agree. */
const CLUSTER = 64 * 1024;
const MAX_HOSTNAME = 63;
/** cloud-init passes over a volume without user data. */
const NO_USER_DATA = '#cloud-config\n{}\n';

/** The same arguments give the same bytes. Other ones give another instance id, so that cloud-init runs again. */
export function seedImage(vmName: string, cloudInit: CloudInit): Buffer {
  const { userData = NO_USER_DATA, hostname = hostnameFor(vmName), sshKeys = [] } = cloudInit;
  const digest = createHash('sha256').update(JSON.stringify([vmName, userData, hostname, sshKeys]));
  const metaData = {
    'instance-id': `sf-${digest.digest('hex').slice(0, 16)}`,
    'local-hostname': hostname,
    ...(sshKeys.length > 0 && { 'public-keys': sshKeys.map((key) => key.trim()) }),
  };
  const image = isoImage('cidata', [
    { name: 'meta-data', content: Buffer.from(asYaml(metaData)) },
    { name: 'user-data', content: Buffer.from(userData) },
  ]);
  return Buffer.concat([image], Math.ceil(image.length / CLUSTER) * CLUSTER);
}

function hostnameFor(vmName: string): string {
  const words = vmName.toLowerCase().match(/[a-z0-9]+/g) ?? ['vm'];
  return words.join('-').slice(0, MAX_HOSTNAME).replace(/-$/, '');
}

/** JSON is YAML, but for some characters that YAML 1.1 refuses, or reads as the end of a line. */
function asYaml(value: object): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${JSON.stringify(value, undefined, 2).replace(/[\x7f-\x9f\u2028\u2029\ufffe\uffff]/g, escape)}\n`;
}
