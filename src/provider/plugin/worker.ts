// The thread that a plugin runs on. What the plugin prints, leaves open or throws from a timer stays in here.
import { AsyncLocalStorage } from 'node:async_hooks';
import { Writable } from 'node:stream';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import type { MigrateRequest, ObserveRequest, Provider, ProviderDefinition, UpdateRequest } from '../api.js';
import { checkedDisruption, checkedMethods, checkedRefusal } from '../check-definition.js';
import { checkedReport } from '../check-report.js';
import { errorFrom, faultOf, misbehaviour, originOf, type Fault } from '../thrown.js';
import { importDefinition } from './import-definition.js';
import type { DirectLine, FromPlugin, Outline, Question, Result, SettingsPart, Task, ToPlugin } from './messages.js';

interface Running {
  readonly controller: AbortController;
  /** Those who wait for `runsAs`. */
  readonly waiting: Map<number, ((fault: Fault | undefined) => void)[]>;
}

const sf = parentPort as MessagePort;
const line = workerData as DirectLine;
const running = new Map<number, Running>();
const currentTask = new AsyncLocalStorage<number>();
const providers = new Map<number, Provider>();
const numbers = new Map<string, number>();
let unprinted = '';
let definition: ProviderDefinition;

const send = (message: FromPlugin): void => sf.postMessage(message);

/** A line waits until it is whole, or the plugin is idle, since half of a secret would not be masked. */
function print(length: number): void {
  if (length > 0) send({ type: 'print', text: unprinted.slice(0, length) });
  unprinted = unprinted.slice(length);
}

function finish(id: number, result: Result): void {
  if (running.size === 1 && running.has(id)) print(unprinted.length);
  if (running.delete(id)) send({ type: 'result', id, result });
}

async function load(url: string): Promise<Outline> {
  definition = await importDefinition(url);
  const parts = Object.entries<object | undefined>(definition.settings ?? {});
  return {
    settings: parts.flatMap(([part, schemas]) => (schemas ? [[part as SettingsPart, Object.keys(schemas)]] : [])),
    hasDisruption: definition.disruption !== undefined,
    hasRefusal: definition.refusal !== undefined,
  };
}

async function validate({ part, key, value }: Task & { task: 'validate' }): Promise<unknown> {
  const result = await definition.settings?.[part]?.[key]?.['~standard'].validate(value);
  return result?.issues?.map(({ message, path = [] }) => ({
    message: faultOf(message).message,
    path: path.map((step) => String(typeof step === 'object' ? step.key : step)),
  }));
}

async function open(id: number, { name, context }: Task & { task: 'open' }): Promise<number> {
  // The thread has its own copy, which is what the programs that the plugin starts inherit.
  for (const variable of Object.keys(process.env))
    if (!Object.hasOwn(context.environment, variable)) Reflect.deleteProperty(process.env, variable);
  providers.delete(numbers.get(name) ?? -1);
  numbers.set(name, id);
  const provider = checkedMethods(await definition.open(context));
  if (numbers.get(name) === id) providers.set(id, provider);
  return id;
}

async function call(id: number, state: Running, task: Task & { task: 'call' }): Promise<unknown> {
  const provider = providers.get(task.provider);
  if (!provider) throw misbehaviour('it has been opened anew meanwhile');
  const { signal } = state.controller;
  if (task.method === 'observe') {
    const request = { ...task.request, signal } as ObserveRequest;
    const { only } = request;
    // Checked here too, since only plain data can leave the thread.
    return checkedReport(await provider.observe(request), only);
  }
  const progress = (text: unknown): void => send({ type: 'progress', id, text: String(text) });
  const warn = (text: unknown): void => send({ type: 'warn', id, text: String(text) });
  const runsAs = (pid: number): Promise<void> =>
    new Promise((resolve, reject) => {
      if (!Number.isInteger(pid) || pid <= 0) throw new Error(`\`runsAs\` needs a process id, not ${String(pid)}`);
      const onRecorded = (fault: Fault | undefined): void => (fault ? reject(errorFrom(fault)) : resolve());
      state.waiting.set(pid, [...(state.waiting.get(pid) ?? []), onRecorded]);
      send({ type: 'runsAs', id, pid });
    });
  await provider[task.method]({ ...task.request, signal, progress, warn, runsAs } as MigrateRequest & UpdateRequest);
  return undefined;
}

async function perform(id: number, state: Running, task: Task): Promise<unknown> {
  switch (task.task) {
    case 'load':
      return load(task.url);
    case 'validate':
      return validate(task);
    case 'open':
      return open(id, task);
    case 'call':
      return call(id, state, task);
  }
}

function start(id: number, task: Task): void {
  const state: Running = { controller: new AbortController(), waiting: new Map() };
  running.set(id, state);
  perform(id, state, task).then(
    (value) => finish(id, { value }),
    (thrown: unknown) => finish(id, { fault: faultOf(thrown) }),
  );
}

/** An error that nothing caught fails the task that it stems from. If that is over, it is only worth a warning. */
function onStray(thrown: unknown): void {
  const { message, misbehaved } = faultOf(thrown);
  const text = `an error was not caught: ${message}${misbehaved ? '' : originOf(thrown)}`;
  const id = currentTask.getStore() ?? -1;
  const state = running.get(id);
  if (!state) return send({ type: 'print', text: `warning: ${text}` });
  finish(id, { fault: { message: text, unsure: true, misbehaved: true } });
  state.controller.abort();
}

function forget(id: number): void {
  running.delete(id);
  send({ type: 'forgotten' });
}

function ringBell(): void {
  Atomics.store(line.bell, 0, 1);
  Atomics.notify(line.bell, 0);
}

function answerTo({ member, step }: Question): Result {
  try {
    if (member === 'refusal') return { value: checkedRefusal(definition.refusal?.(step)) };
    return { value: checkedDisruption(definition.disruption?.(step)) };
  } catch (thrown) {
    return { fault: faultOf(thrown) };
  }
}

for (const name of ['stdout', 'stderr']) {
  const write = (chunk: Buffer, _: unknown, done: () => void): void => {
    unprinted += chunk.toString();
    print(unprinted.lastIndexOf('\n') + 1);
    done();
  };
  Object.defineProperty(process, name, { value: new Writable({ write }), configurable: true });
}
process.on('uncaughtException', onStray).on('unhandledRejection', onStray).on('exit', ringBell);

line.port.on('message', (question: Question) => {
  line.port.postMessage(answerTo(question));
  ringBell();
});

sf.on('message', (message: ToPlugin) => {
  const { id } = message;
  if (message.type === 'start') currentTask.run(id, start, id, message.task);
  else if (message.type === 'abort') running.get(id)?.controller.abort();
  else if (message.type === 'forget') forget(id);
  else running.get(id)?.waiting.get(message.pid)?.shift()?.(message.fault);
});
