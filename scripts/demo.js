// Takes the three-tier example through its life in a temporary folder, and leaves nothing behind.
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';

const CLI = fileURLToPath(new URL('../bin/run.js', import.meta.url));
const EXAMPLE = fileURLToPath(new URL('../examples/three-tier', import.meta.url));
const ANSWER_TRIES = 100;

const folder = mkdtempSync(join(tmpdir(), 'sf-demo-'));
const run = (args, options) =>
  execa(process.execPath, [CLI, ...args], { cwd: folder, env: { SF_STATE: join(folder, '.sf') }, ...options });

let interrupted = false;
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => (interrupted = true));

function show(why, ...args) {
  console.log(`\n# ${why}\n$ sf ${args.join(' ')}\n`);
  return run(args, { stdio: 'inherit' });
}

async function answerOf(vm, host) {
  for (let tries = 1; ; tries++) {
    try {
      const url = readFileSync(join(folder, '.sf-hosts', host, vm, 'url'), 'utf8').trim();
      return `${url}  ${(await (await fetch(url)).text()).trim()}`;
    } catch (error) {
      if (tries === ANSWER_TRIES || interrupted) throw new Error(`${vm} does not answer`, { cause: error });
      await sleep(100);
    }
  }
}

async function webHosts() {
  const { vms } = JSON.parse((await run(['status', '--json'])).stdout);
  return Object.entries(vms).flatMap(([vm, { host }]) => (vm.startsWith('web') ? [{ vm, host }] : []));
}

async function askWebTier() {
  console.log('\n# The web VMs are real processes\n');
  for (const { vm, host } of await webHosts()) console.log(await answerOf(vm, host));
}

const scenes = [
  () => show('The solver picks a host for each VM', 'plan'),
  () => show('Carry the plan out', 'apply', '-y'),
  askWebTier,
  async () => show('Drain a host: only its VMs move', 'apply', '-y', '--drain', (await webHosts())[0].host),
  askWebTier,
  () => show('What runs where', 'status'),
];

try {
  // Not the state and hosts of anybody who has tried the example in place.
  cpSync(EXAMPLE, folder, { recursive: true, filter: (path) => !basename(path).startsWith('.') });
  for (const scene of scenes) if (!interrupted) await scene();
} catch (error) {
  console.error(`The demo stopped: ${error.shortMessage ?? error.message}`);
  process.exitCode = 1;
}
const cleanUp = await show('Clean up', 'destroy', '-y').catch((error) => error);
if (cleanUp.failed) console.error(`Some VMs may be left; run \`sf destroy\` in ${folder}`);
else rmSync(folder, { recursive: true });
if (cleanUp.failed || interrupted) process.exitCode = 1;
