// The processes that the daemon's suite measures. Each time is `{ cpu, wall }` in milliseconds, less the provider's.
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa, execaNode } from 'execa';
import { modelText, PROVIDER_TYPE } from './model.js';

const pathOf = (file) => fileURLToPath(new URL(file, import.meta.url));
const REPORT_CPU = new URL('../report-cpu.js', import.meta.url).href;

export const less = (one, other) => ({ cpu: one.cpu - other.cpu, wall: one.wall - other.wall });
export const plus = (one, other) => ({ cpu: one.cpu + other.cpu, wall: one.wall + other.wall });

/** A folder with a model. It has the VMs and the state of `from`, if that is given. */
export function makeFleet(folder, { from, ...variant } = {}) {
  if (from) cpSync(from, folder, { recursive: true });
  else mkdirSync(folder);
  cpSync(pathOf('platform.js'), join(folder, PROVIDER_TYPE));
  writeFileSync(join(folder, 'fleet.sf'), modelText(variant));
  return folder;
}

/** `work` gets a function that gives the daemon one of the commands of `running.js`, and waits for the answer. */
export async function withDaemon(folder, work) {
  const daemon = execaNode(pathOf('running.js'), [folder], {
    nodeOptions: ['--expose-gc'],
    stdout: { file: join(folder, 'log.jsonl') },
    stderr: 'inherit',
    buffer: false,
    reject: false,
  });
  const ask = async (command, details) => {
    const [answer] = await Promise.all([daemon.getOneMessage(), daemon.sendMessage({ command, ...details })]);
    return answer;
  };
  try {
    await daemon.getOneMessage();
    return await work(ask);
  } finally {
    daemon.kill();
    await daemon;
  }
}

async function wholeProcess(args) {
  const { durationMs, stdio } = await execa(process.execPath, ['--import', REPORT_CPU, ...args], {
    stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
  });
  return { cpu: Number(stdio[3]), wall: durationMs, output: stdio[1] };
}

export const bareNode = () => wholeProcess(['-e', '0']);

export async function coldCommand(folder, overridesInForce) {
  const { output, ...times } = await wholeProcess([pathOf('../../bin/run.js'), 'plan', folder, '--json']);
  const { steps, overrides } = JSON.parse(output);
  if (steps.length > 0 || overrides.length !== overridesInForce)
    throw new Error(`sf plan has ${steps.length} steps and ${overrides.length} overrides`);
  const provider = Number(readFileSync(join(folder, 'provider-ms'), 'utf8'));
  return less(times, { cpu: provider, wall: provider });
}

/** The times of `loading`, `overriding` and `planning`. */
export async function coldCalls(folder) {
  return JSON.parse((await execa(process.execPath, [pathOf('cold.js'), folder], { stderr: 'inherit' })).stdout);
}
