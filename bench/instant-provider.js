// A plugin whose hosts are in memory, so that only sf's own work is timed. It tells of all of a host's VMs every time.
export default {
  apiVersion: 1,
  open() {
    const hosts = new Map();
    const vmsOn = ({ name }) => hosts.get(name) ?? hosts.set(name, {}).get(name);
    const put = ({ host, vm: { name, cpu, memory, mark } }) => {
      vmsOn(host)[name] = { cpu, memory, mark, running: true };
    };
    const remove = ({ host, vm }) => void delete vmsOn(host)[vm.name];
    return {
      observe: ({ host }) => ({ vms: vmsOn(host) }),
      create: put,
      resize: put,
      update: put,
      delete: remove,
      migrate(request) {
        put({ ...request, host: request.to });
        remove(request);
      },
    };
  },
};
