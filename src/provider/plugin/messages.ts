// What passes between sf and the thread that a plugin runs on.
import type { MessagePort } from 'node:worker_threads';
import type { Change, Creation, Provider, ProviderContext } from '../api.js';
import type { Fault } from '../thrown.js';

export type SettingsPart = 'provider' | 'host' | 'vm';

/** What sf needs to know of a definition. */
export interface Outline {
  readonly settings: readonly (readonly [SettingsPart, readonly string[]])[];
  readonly hasDisruption: boolean;
  readonly hasRefusal: boolean;
}

export type Task =
  | { readonly task: 'load'; readonly url: string }
  | { readonly task: 'validate'; readonly part: SettingsPart; readonly key: string; readonly value: unknown }
  /** Its result is the number by which `call` names the provider. It takes the place of any other of that `name`. */
  | { readonly task: 'open'; readonly name: string; readonly context: ProviderContext }
  | { readonly task: 'call'; readonly provider: number; readonly method: keyof Provider; readonly request: object };

export type Result = { readonly value: unknown; readonly fault?: undefined } | { readonly fault: Fault };

export type ToPlugin = { readonly id: number } & (
  | { readonly type: 'start'; readonly task: Task }
  | { readonly type: 'abort' }
  /** sf has given up on the call. The thread answers `forgotten`, unless it is stuck. */
  | { readonly type: 'forget' }
  | { readonly type: 'recorded'; readonly pid: number; readonly fault?: Fault }
);

export type FromPlugin =
  | { readonly type: 'result'; readonly id: number; readonly result: Result }
  | { readonly type: 'progress' | 'warn'; readonly id: number; readonly text: string }
  | { readonly type: 'runsAs'; readonly id: number; readonly pid: number }
  | { readonly type: 'forgotten' }
  | { readonly type: 'print'; readonly text: string };

export type Question =
  | { readonly member: 'disruption'; readonly step: Change }
  | { readonly member: 'refusal'; readonly step: Change | Creation };

/** For what sf asks synchronously: a Question goes in and a Result comes out, and then the bell rings. */
export interface DirectLine {
  readonly port: MessagePort;
  readonly bell: Int32Array;
}
