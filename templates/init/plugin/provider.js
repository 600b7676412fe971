// A provider plugin for sf. Its platform is make-believe: a host is a folder, and a VM is a file in it.
// Put calls to your own platform in their place, and run `npm test` as you go.
import { link, mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';

/** A Standard Schema made by hand. One from Valibot, Zod or ArkType, such as `z.string()`, can stand in its place. */
const setting = (wanted, accepts) => ({
  '~standard': {
    version: 1,
    vendor: 'starter',
    validate: (value) => (accepts(value) ? { value } : { issues: [{ message: `must be ${wanted}` }] }),
  },
});

/** @type {import('smartfrog').ProviderDefinition} */
export default {
  apiVersion: 1,

  // `sf validate` checks a model against these. A setting is required unless its schema accepts undefined.
  settings: {
    provider: { root: setting('the path of a folder', (value) => typeof value === 'string') },
    host: {},
    vm: { image: setting('the name of an image', (value) => typeof value === 'string') },
  },

  // What a step would do to a VM's workload. The plan shows it.
  disruption({ action, running, changed }) {
    if (action === 'update' && changed.includes('image')) return 'replace';
    return action === 'resize' && running ? 'restart' : undefined;
  },

  open({ directory, settings }) {
    const folderOf = (host) => resolve(directory, settings.root, encodeURIComponent(host.name));
    const fileOf = (host, name) => join(folderOf(host), `${encodeURIComponent(name)}.json`);
    const read = async (host, name) => JSON.parse(await readFile(fileOf(host, name), 'utf8'));

    /** Whole or not at all. With `link` it fails if the VM exists; with `rename` it replaces the record. */
    async function write(host, name, record, put = rename) {
      const draft = `${fileOf(host, name)}.draft`;
      await mkdir(folderOf(host), { recursive: true });
      await rm(draft, { force: true });
      await writeFile(draft, JSON.stringify(record));
      await put(draft, fileOf(host, name)).finally(() => rm(draft, { force: true }));
    }

    const amend = async (host, name, changes) => write(host, name, { ...(await read(host, name)), ...changes });
    const ifMissing = (fallback) => (error) => (error.code === 'ENOENT' ? fallback : Promise.reject(error));

    return {
      // Every VM on the host, whoever made it. Throw rather than leave one out.
      async observe({ host }) {
        const files = await readdir(folderOf(host)).catch(ifMissing([]));
        const vms = [];
        for (const file of files.filter((one) => one.endsWith('.json'))) {
          const name = decodeURIComponent(file.slice(0, -'.json'.length));
          // Another step may delete or migrate it meanwhile.
          const record = await read(host, name).catch(ifMissing(undefined));
          if (record) vms.push([name, record]);
        }
        return { vms: Object.fromEntries(vms) };
      },

      async create({ host, vm: { name, ...record } }) {
        await write(host, name, { ...record, running: true }, link);
      },

      async resize({ host, vm: { name, cpu, memory, resources, mark } }) {
        await amend(host, name, { cpu, memory, resources, mark });
      },

      async update({ host, vm: { name, settings, mark }, adopt }) {
        await amend(host, name, adopt ? { mark } : { settings, mark, running: true });
      },

      async migrate({ host, to, vm }) {
        await mkdir(folderOf(to), { recursive: true });
        await rename(fileOf(host, vm.name), fileOf(to, vm.name));
      },

      async delete({ host, vm }) {
        await rm(fileOf(host, vm.name), { force: true });
      },
    };
  },
};
