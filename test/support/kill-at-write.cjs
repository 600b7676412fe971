// Preloaded into sf. `KILL_AT_WRITE=7 torn` kills it half-way through its seventh write to a file or to PostgreSQL.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');
const { Socket } = require('node:net');

const [count, moment] = process.env.KILL_AT_WRITE.split(' ');
let left = Number(count);

const die = () => process.kill(process.pid, 'SIGKILL');
const isData = (value) => typeof value === 'string' || Buffer.isBuffer(value);

/** `data` is the place of the argument that a torn write cuts short. */
function watch(owner, name, { data, applies = () => true } = {}) {
  const original = owner[name];
  owner[name] = function (...args) {
    if (!applies(this) || --left !== 0) return original.apply(this, args);
    if (moment === 'before') die();
    if (moment === 'torn' && isData(args[data])) args[data] = args[data].slice(0, args[data].length >> 1);
    if (typeof args.at(-1) === 'function') return original.call(this, ...args.slice(0, -1), die);
    return Promise.resolve(original.apply(this, args)).finally(die);
  };
}

watch(fs, 'rename');
watch(fs.promises, 'rename');
watch(fs.promises, 'writeFile', { data: 1 });
const open = fs.promises.open;
fs.promises.open = async (...args) => {
  const handle = await open(...args);
  for (const name of ['appendFile', 'writeFile', 'sync', 'datasync']) watch(handle, name, { data: 0 });
  return handle;
};
// Only a connection over TCP has a port, and sf has no other than the one to its state.
for (const name of ['_write', '_writev'])
  watch(Socket.prototype, name, { data: 0, applies: (socket) => socket.remotePort });
syncBuiltinESMExports();
