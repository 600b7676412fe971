/** The text of a plugin that keeps its VMs in memory. `members` and `methods` add to its own or replace them. */
export const pluginWith = ({ members = '', methods = '', exporting = 'export default' } = {}) => `
const vms = {};
const put = async ({ vm }) => { vms[vm.name] = { ...vm, running: true }; };
${exporting} {
  apiVersion: 1,
  open: () => ({ observe: async () => ({ vms }), create: put, resize: put, update: put, migrate: put, delete: put, ${methods} }),
  ${members}
};
`;
