import { STEP_S } from '@datablock/core';
import { encodeServerMessage, type ServerMessage } from '@datablock/proto';
import { type Checkpoint, reachOfView, Session, type SessionContext } from '@datablock/session';
import { deserialize, serialize } from 'node:v8';
import type { MessagePort } from 'node:worker_threads';
import { clockShift, monotonicNow, now } from '../clock.ts';
import { messageOf } from '../errors.ts';
import { CpuShare, ownBytes } from '../threads.ts';
import { readClientMessage } from './client-message.ts';
import { Account, FairScheduler } from './fair-scheduler.ts';
import { burdenOf, laneFor, targetWeight } from './lanes.ts';
import {
  batchedPoster,
  type Caller,
  type FromHost,
  type HostData,
  type Lane,
  type ThreadLoad,
  type ToHost,
} from './messages.ts';
import type { Replica } from './replica.ts';

/** While the thread has viewers, it asks the traffic thread for changes this often. */
const POLL_MS = 100;
/** A newcomer starts as if they had used this share of the thread, so that first plans wait for others' regular steps. */
const NEWCOMER_SHARE = 0.1;
/** A viewer stays in the replay lane for these seconds after reading history, since an export has pauses. */
const READING_S = 3;

interface HostedSession {
  id: number;
  address: string;
  session: Session;
  /** The first account decides the order of turns, and the second the lane. */
  account: Account;
  burden: Account;
  openedAt: number;
  readAt: number;
  isCongested: boolean;
  /** So many messages have come since the last checkpoint. */
  handled: number;
}

type HostCheckpoint = { session: Checkpoint; profileVersion: number; share: number };

/** The host runs the sessions of one thread. It shares the thread fairly, and gives up those of another lane. */
export class SessionHost {
  readonly #data: HostData;
  readonly #replica: Replica;
  readonly #context: SessionContext;
  readonly #post: (message?: FromHost) => void;
  readonly #scheduler = new FairScheduler();
  readonly #cpu = new CpuShare();
  readonly #sessions = new Map<number, HostedSession>();
  /** These sessions get a new checkpoint, in the same batch as their output. */
  readonly #changed = new Set<HostedSession>();
  readonly #encoded = new WeakMap<ServerMessage, Uint8Array>();
  #load: ThreadLoad = { interval: STEP_S, hasOneViewer: true, utilization: 0, views: 0 };
  #polling: NodeJS.Timeout | undefined;

  constructor(
    port: MessagePort,
    data: HostData,
    replica: Replica,
    playback: Pick<SessionContext, 'history' | 'lookUp'>,
  ) {
    [this.#data, this.#replica] = [data, replica];
    this.#post = batchedPoster<FromHost>(port, () => this.#changed.forEach((hosted) => this.#checkpoint(hosted)));
    this.#context = {
      ...data.display,
      ...playback,
      now,
      clockShift,
      live: data.display.isLive ? replica : undefined,
      profile: replica.profile,
      sharedPlans: new Map(),
      notices: () => replica.notices.concat(this.#load.notice ?? []),
      watchMatches: () => replica.watchMatches,
      stepInterval: () => this.#load.interval,
      onStep: (step) => this.#post({ step }),
    };
    port.on('message', (messages: ToHost[]) => messages.forEach((message) => this.#handle(message)));
  }

  #handle(message: ToHost): void {
    if ('load' in message) {
      this.#load = message.load;
      this.#cpu.measure();
      return this.#post({ isAlive: true });
    }
    if ('open' in message) return this.#open(message.id, message.open, message.checkpoint);
    const hosted = this.#sessions.get(message.id);
    if (!hosted) return;
    if ('bytes' in message) this.#receive(hosted, message.bytes);
    else if ('isCongested' in message) hosted.isCongested = message.isCongested;
    else this.#close(hosted);
  }

  #open(id: number, { address, ...rights }: Caller, bytes: Uint8Array | undefined): void {
    const checkpoint = bytes && (deserialize(bytes) as HostCheckpoint);
    const context = { ...this.#context, ...rights, takeTurn: () => this.#takeTurn(hosted) };
    const connection = {
      congested: () => hosted.isCongested,
      send: (message: ServerMessage | Uint8Array) => this.#send(hosted, message),
    };
    const session = new Session(context, connection, checkpoint?.session);
    const account = new Account(Math.max(checkpoint?.share ?? 0, NEWCOMER_SHARE));
    const hosted: HostedSession = {
      id,
      address,
      session,
      account,
      burden: new Account(checkpoint?.share),
      openedAt: monotonicNow(),
      readAt: -Infinity,
      isCongested: false,
      handled: 0,
    };
    this.#sessions.set(id, hosted);
    this.#polling ??= setInterval(() => void this.#replica.refresh(), POLL_MS);
    // A new viewer must see what was pushed just before they came.
    this.#replica
      .refresh()
      .then(() => {
        if (checkpoint && checkpoint.profileVersion !== this.#replica.profileVersion) session.sendProfile();
        return session.run();
      })
      .catch((failure: unknown) => this.#close(hosted, { id, failure }));
  }

  #receive(hosted: HostedSession, bytes: Uint8Array): void {
    const began = monotonicNow();
    this.#data.running[0] = hosted.id;
    try {
      hosted.session.receive(readClientMessage(bytes));
      hosted.handled++;
      this.#changed.add(hosted);
      this.#post();
    } catch (error) {
      this.#close(hosted, { id: hosted.id, refusal: messageOf(error) });
    }
    this.#data.running[0] = 0;
    for (const account of [hosted.account, hosted.burden]) account.charge(monotonicNow() - began);
  }

  #send(hosted: HostedSession, message: ServerMessage | Uint8Array): void {
    const isRoutine = !(message instanceof Uint8Array) && (message.update ?? message.status ?? message.watchMatches);
    if (!isRoutine || hosted.session.readsHistory) this.#changed.add(hosted);
    this.#post({ id: hosted.id, bytes: message instanceof Uint8Array ? message : this.#encode(message) });
  }

  /** Bytes that several viewers get are one object in a batch, and so are posted once. */
  #encode(message: ServerMessage): Uint8Array {
    const bytes = this.#encoded.get(message) ?? ownBytes(encodeServerMessage(message));
    if (message.update) this.#encoded.set(message, bytes);
    return bytes;
  }

  async #takeTurn(hosted: HostedSession): Promise<void> {
    const { running, lane: present } = this.#data;
    await this.#scheduler.takeTurn(hosted.account, (seconds) => {
      running[0] = 0;
      hosted.burden.charge(burdenOf(seconds, present, this.#cpu.share));
    });
    while (this.#replica.isMisdated) await this.#replica.refresh();
    running[0] = hosted.id;
    const lane = this.#load.hasOneViewer ? present : this.#laneOf(hosted);
    // A replay's opening seek comes before its hello, and so before it has a checkpoint to move by.
    if (lane === present || !hosted.session.checkpoint) return;
    this.#checkpoint(hosted, lane);
    this.#close(hosted);
  }

  #laneOf(hosted: HostedSession): Lane {
    const [{ session, burden, openedAt }, { traffic }, time] = [hosted, this.#replica, monotonicNow()];
    const { settings, readsHistory } = session;
    if (readsHistory) hosted.readAt = time;
    const targets =
      settings && !readsHistory
        ? traffic.count(reachOfView(traffic, settings, now(), true).area) * targetWeight(settings)
        : 0;
    const demand = {
      targets,
      share: burden.share,
      ...this.#load,
      seconds: time - openedAt,
      readsHistory: time - hosted.readAt < READING_S,
    };
    return laneFor(demand, this.#data.lane);
  }

  #checkpoint(hosted: HostedSession, lane?: Lane): void {
    this.#changed.delete(hosted);
    const {
      id,
      session: { checkpoint: session },
      burden,
      handled,
    } = hosted;
    if (!session) return;
    const checkpoint: HostCheckpoint = { session, profileVersion: this.#replica.profileVersion, share: burden.share };
    this.#post({ id, checkpoint: serialize(checkpoint), handled, lane });
    hosted.handled = 0;
  }

  #close(hosted: HostedSession, last?: FromHost): void {
    hosted.session.close();
    if (!this.#sessions.delete(hosted.id)) return;
    this.#changed.delete(hosted);
    if (last) this.#post(last);
    this.#post({
      visit: { address: hosted.address, lasted: monotonicNow() - hosted.openedAt, used: hosted.burden.used },
    });
    if (this.#sessions.size > 0) return;
    clearInterval(this.#polling);
    this.#polling = undefined;
  }
}
