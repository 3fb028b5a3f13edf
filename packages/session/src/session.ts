import { clamp, COMMIT_DELAY_S, searchTracks, STEP_S } from '@datablock/core';
import { type ClientMessage, type ServerMessage, WIRE_VERSION } from '@datablock/proto';
import { firstValueFrom, race, Subject, timer } from 'rxjs';
import type { SessionContext } from './context.ts';
import { type AsyncPlanner, stepTimes } from './planner/async-planner.ts';
import { tracksInView } from './planner/tracks-in-view.ts';
import { Extract } from './playback/export-pager.ts';
import { Player } from './playback/player.ts';
import { gistOf, statusOf } from './status.ts';

/** The least time between two turns. What a viewer asks meanwhile is answered together. */
const REST_S = 0.04;
/** The longest time between two statuses. */
const STATUS_S = 3;

/** The way to one viewer: a socket, or a worker's port. */
export interface ViewerConnection {
  /** Bytes are a message that a planner has encoded. */
  send(message: ServerMessage | Uint8Array): void;
  /** Whether so much is still on its way that nothing should be added. */
  congested(): boolean;
}

/** Serves one viewer, in turns. Only the latest request of each kind waits for a turn, so nothing can queue up. */
export class Session {
  readonly #stage: SessionContext;
  readonly #link: ViewerConnection;
  readonly #player: Player;
  readonly #extract: Extract;
  readonly #planner: AsyncPlanner;
  readonly #woken = new Subject<void>();
  #state: 'opening' | 'open' | 'closed' = 'opening';
  #asked: ClientMessage | undefined;
  readonly #playbacks = { received: 0, carriedOut: 0 };
  #lastStep = -Infinity;
  #interval = STEP_S;
  #lastStatus = { sent: -Infinity, gist: '' };

  constructor(stage: SessionContext, link: ViewerConnection) {
    this.#stage = stage;
    this.#link = link;
    this.#player = new Player(stage);
    this.#extract = new Extract(stage.history);
    this.#planner = stage.openPlanner();
  }

  /** Resolves after `close`, and rejects if the viewer cannot be served. */
  async run(): Promise<void> {
    try {
      await this.#greet();
      while (this.#state === 'open') {
        const began = this.#stage.now();
        if (!this.#link.congested()) await this.#turn();
        else if (this.#untilStep() < -STEP_S) this.#planner.resend();
        // A costly view, or a busy server, is asked less often.
        await firstValueFrom(timer(clamp(this.#stage.now() - began, REST_S, STEP_S / 2) * 1000));
        if (this.#state === 'open' && !this.#asked && this.#untilStep() > 0)
          await firstValueFrom(race(timer(Math.ceil(this.#untilStep() * 1000)), this.#woken));
      }
    } finally {
      this.#player.close();
      this.#planner.close();
    }
  }

  receive(message: ClientMessage): void {
    if (this.#state === 'closed') return;
    // A pong that waited would spoil the viewer's idea of the time.
    if (message.ping && this.#state === 'open' && !this.#link.congested()) return this.#pong(message.ping.sent);
    if (message.settings) {
      this.#player.settings = message.settings;
      this.#planner.configure(message.settings);
    }
    if (message.playback) this.#playbacks.received++;
    const waiting = this.#asked?.playback;
    this.#asked = { ...this.#asked, ...message };
    // A change of speed must not swallow the seek before it.
    if (message.playback && waiting?.live === false)
      this.#asked.playback = { ...message.playback, time: message.playback.time ?? waiting.time };
    this.#woken.next();
  }

  close(): void {
    this.#state = 'closed';
    this.#woken.next();
  }

  async #greet(): Promise<void> {
    const { initialPlayback, live, mapStyle } = this.#stage;
    if (initialPlayback) await this.#player.play(initialPlayback);
    if (this.#state === 'closed') return;
    const status = statusOf(this.#stage, this.#player, this.#playbacks.carriedOut);
    const serverTime = this.#stage.now();
    this.#link.send({ hello: { version: WIRE_VERSION, serverTime, live: live !== undefined, mapStyle, status } });
    this.#lastStatus = { sent: serverTime, gist: gistOf(status) };
    this.#state = 'open';
  }

  async #turn(): Promise<void> {
    const { ping, settings, playback, trails, search, reports } = this.#asked ?? {};
    this.#asked = undefined;
    this.#playbacks.carriedOut = this.#playbacks.received;
    if (ping) this.#pong(ping.sent);
    if (playback) await this.#player.play(playback);
    if (settings || playback) await this.#step(0);
    else if (this.#untilStep() <= 0) await this.#step(COMMIT_DELAY_S);

    const { traffic } = this.#player;
    if (trails)
      this.#link.send({ trails: { list: trails.ids.flatMap((id) => traffic.trail(id, trails.since) ?? []) } });
    if (search) this.#link.send({ found: { text: search.text, matches: searchTracks(traffic, search.text) } });
    if (reports) this.#link.send({ reports: await this.#extract.page(reports) });
    this.#sendStatus(playback !== undefined);
  }

  /** Seconds until the next regular step. One comes early to commit just where playing ends. */
  #untilStep(): number {
    const now = this.#stage.now();
    // The system's clock was set back.
    if (now < this.#lastStep) return 0;
    const atEnd = Math.max(this.#player.endsAt - COMMIT_DELAY_S, this.#lastStep + STEP_S / 4);
    return Math.min(this.#lastStep + this.#interval, atEnd) - now;
  }

  async #step(delay: number): Promise<void> {
    const [now, due] = [this.#stage.now(), this.#lastStep + this.#interval];
    // Regular steps keep their beat, so that the lateness of timers does not add up.
    this.#lastStep = delay > 0 && now >= due && now - due < this.#interval / 2 ? due : now;
    this.#interval = this.#stage.stepInterval?.() ?? STEP_S;
    const times = stepTimes(now, delay, this.#interval);
    await this.#player.advance(now, times.commit);
    const { traffic, clock, settings } = this.#player;
    if (!settings) return;
    const selection = tracksInView(traffic, settings, clock, now);
    const update = await this.#planner.step({ ...times, clock, selection });
    this.#link.send(update instanceof Uint8Array ? update : { update });
  }

  #pong(sent: number): void {
    this.#link.send({ pong: { sent, serverTime: this.#stage.now() } });
  }

  #sendStatus(always: boolean): void {
    const status = statusOf(this.#stage, this.#player, this.#playbacks.carriedOut);
    const [now, gist] = [this.#stage.now(), gistOf(status)];
    if (!always && gist === this.#lastStatus.gist && Math.abs(now - this.#lastStatus.sent) < STATUS_S) return;
    this.#lastStatus = { sent: now, gist };
    this.#link.send({ status });
  }
}
