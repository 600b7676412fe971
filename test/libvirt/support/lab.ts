// The lab that run.sh has started, as an operator with virsh would see it.
import { join } from 'node:path';
import { execa } from 'execa';
import { ROOT } from '../../support/project.js';

export const LAB = process.env.SF_LAB ?? '';
if (!LAB) throw new Error('There is no lab. Run these tests with `npm run test:libvirt`.');

export const HOSTS = ['h1', 'h2', 'h3'];

export const socketUri = (host: string) => `qemu+unix:///system?socket=${LAB}/${host}/run/libvirt/libvirt-sock`;
export const sshUri = (host: string) => `qemu+ssh://${host}/system`;

const control = (verb: string, argument: string) =>
  execa('bash', [join(ROOT, 'test/libvirt/lab.sh'), verb, LAB, argument]);
export const crash = (host: string) => control('crash', host.slice(1));
export const startHosts = () => control('up', String(HOSTS.length));

export async function virsh(host: string, ...args: string[]) {
  return (await execa('virsh', ['--quiet', '--connect', socketUri(host), ...args])).stdout.trim();
}

/** With no filter, those that are active. */
export async function domainsOn(host: string, filters = ['--all']) {
  const names = await virsh(host, 'list', '--name', ...filters);
  return names.split('\n').filter(Boolean).sort();
}

/** The hosts on which a domain runs, is defined, and exists in any state at all. */
export async function whereIs(name: string, hosts = HOSTS) {
  const having = async (...filters: string[]) => {
    const lists = await Promise.all(hosts.map((host) => domainsOn(host, filters)));
    return hosts.filter((_, index) => lists[index].includes(name));
  };
  return {
    running: await having('--state-running'),
    defined: await having('--all', '--persistent'),
    present: await having('--all'),
  };
}

export async function identityOf(host: string, name: string) {
  return { uuid: await virsh(host, 'domuuid', name), mac: (await virsh(host, 'domiflist', name)).split(/\s+/).at(-1) };
}

/** What `whereIs` says of a domain that is as it should be. */
export const onlyOn = (host: string) => ({ running: [host], defined: [host], present: [host] });

/** How much a migration that leaves `host` has sent, and has yet to send, in bytes. All 0 if there is none. */
export async function migrationOf(host: string, name: string) {
  const stats = await virsh(host, 'domjobinfo', name, '--rawstats');
  const figure = (key: string) => Number(new RegExp(`^${key}\\W+(\\d+)`, 'm').exec(stats)?.[1] ?? 0);
  return {
    memorySent: figure('memory_processed'),
    diskSent: figure('disk_processed'),
    diskLeft: figure('disk_remaining'),
  };
}
