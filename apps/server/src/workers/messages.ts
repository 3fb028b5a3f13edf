/** The main thread and a session thread post lists of these messages to each other. */
import type { SessionContext, StepTiming } from '@datablock/session';
import type { MessagePort } from 'node:worker_threads';
import type { TrafficFacts } from '../traffic/api.ts';

/** Viewers of one lane share threads only with each other. */
export type Lane = 'live' | 'replay' | 'costly';

export type Caller = Pick<SessionContext, 'mayEdit' | 'isStranger'> & { address: string };

export interface DisplayOptions extends TrafficFacts {
  mapStyle?: string;
  data?: string;
}

export interface HostData {
  lane: Lane;
  display: DisplayOptions;
  ports: { replica: MessagePort; history: MessagePort };
  /** This shared memory holds the id of the session that has the thread, or 0. It tells who has hung or crashed it. */
  running: Int32Array;
}

export interface ServerLoad {
  interval: number;
  notice?: string;
  /** A server's only viewer can spoil nothing for anyone, and so is never moved. */
  hasOneViewer: boolean;
}

/** A thread is also told how much of the last second it was busy, and how many views it has. */
export type ThreadLoad = ServerLoad & { utilization: number; views: number };

/** A session's id is new each time that its viewer is placed in a thread. The thread answers `load` with `isAlive`. */
export type ToHost =
  | { id: number; open: Caller; checkpoint?: Uint8Array }
  | { id: number; bytes: Uint8Array }
  | { id: number; isCongested: boolean }
  | { id: number; close: true }
  | { load: ThreadLoad };

/** A checkpoint covers `handled` more of the viewer's messages. After a lane, a refusal or a failure, the session is closed. */
export type SessionOutput =
  | { id: number; bytes: Uint8Array }
  | { id: number; checkpoint: Uint8Array; handled: number; lane?: Lane }
  | { id: number; refusal: string }
  | { id: number; failure: unknown };

/** A session that has ended says for how many seconds it lasted, and how many of them it had the thread. */
export type Visit = { address: string; lasted: number; used: number };

export type FromHost = SessionOutput | { step: StepTiming } | { visit: Visit } | { isAlive: true };

/** Returns a function that posts messages in lists, each as soon as the work that made it has paused. */
export function batchedPoster<Message>(port: MessagePort, complete?: () => void): (message?: Message) => void {
  let batch: Message[] | undefined;
  function flush() {
    complete?.();
    if (batch?.length) port.postMessage(batch);
    batch = undefined;
  }
  return (message) => {
    if (!batch) process.nextTick(flush);
    batch ??= [];
    if (message) batch.push(message);
  };
}
