// A program for sf's exec provider: one request on stdin, one reply on stdout, and logs on stderr.
// Its platform is make-believe: a host is a folder in ./hosts, and a VM is a file in it.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';

const folderOf = (host) => join('hosts', encodeURIComponent(host.name));
const fileOf = (host, name) => join(folderOf(host), `${encodeURIComponent(name)}.json`);
const read = (host, name) => JSON.parse(readFileSync(fileOf(host, name), 'utf8'));

/** Whole or not at all. */
function write(host, name, record) {
  const draft = `${fileOf(host, name)}.draft`;
  mkdirSync(folderOf(host), { recursive: true });
  writeFileSync(draft, JSON.stringify(record));
  renameSync(draft, fileOf(host, name));
}

const operations = {
  // Every VM on the host, whoever made it. Fail rather than leave one out.
  observe({ host }) {
    const files = existsSync(folderOf(host)) ? readdirSync(folderOf(host)) : [];
    const vms = [];
    for (const file of files.filter((one) => one.endsWith('.json'))) {
      const name = decodeURIComponent(file.slice(0, -'.json'.length));
      try {
        vms.push([name, read(host, name)]);
      } catch (error) {
        // Another step may have deleted or migrated it meanwhile.
        if (error.code !== 'ENOENT') throw error;
      }
    }
    return { vms: Object.fromEntries(vms) };
  },

  create({ host, vm: { name, ...record } }) {
    if (existsSync(fileOf(host, name))) throw new Error(`${host.name} has a VM called ${name} already`);
    write(host, name, { ...record, running: true });
  },

  resize({ host, vm: { name, cpu, memory, resources, mark } }) {
    write(host, name, { ...read(host, name), cpu, memory, resources, mark });
  },

  update({ host, vm: { name, settings, mark }, adopt }) {
    write(host, name, { ...read(host, name), mark, ...(!adopt && { settings, running: true }) });
  },

  migrate({ host, to, vm }) {
    mkdirSync(folderOf(to), { recursive: true });
    renameSync(fileOf(host, vm.name), fileOf(to, vm.name));
  },

  delete({ host, vm }) {
    rmSync(fileOf(host, vm.name), { force: true });
  },
};

try {
  // If sf dies before it has sent the whole request, this throws, and nothing is done.
  const request = await json(process.stdin);
  if (request.version !== 1) throw new Error(`cannot handle requests of version ${request.version}`);
  console.log(JSON.stringify(operations[request.op](request) ?? {}));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1; // 75 would ask sf to try again
}
