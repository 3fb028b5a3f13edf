import { clamp, COMMIT_DELAY_S, searchTracks, STEP_S } from '@datablock/core';
import { type ClientMessage, type ServerMessage, type Update, type WholeTracks, WIRE_VERSION } from '@datablock/proto';
import { firstValueFrom, race, Subject, timer } from 'rxjs';
import type { SessionContext } from './context.ts';
import type { AsyncPlanner } from './planner/async-planner.ts';
import { StepLoop } from './planner/step-loop.ts';
import { ExportPager } from './playback/export-pager.ts';
import { Player } from './playback/player.ts';
import { wholeTracksOf } from './playback/whole-tracks.ts';
import { redactProfile } from './redact.ts';
import { changeKey, statusOf } from './status.ts';
import { ViewerWatch } from './viewer-watch.ts';

/** Ticks are at least this many seconds apart, and what a viewer asks in between is answered together. */
const MIN_TICK_S = 0.04;
/** A status is sent at least this often, in seconds, even if nothing in it has changed. */
const STATUS_S = 3;

/** A session reaches its viewer through a socket or a worker's port. */
export interface ViewerConnection {
  /** A message given as bytes was encoded already, by a planner in another thread. */
  send(message: ServerMessage | Uint8Array): void;
  /** Backpressure: whether so much is still unsent that nothing should be added. */
  congested(): boolean;
}

/** Serves one viewer, in ticks. Only the latest request of each kind waits for a tick, so nothing can queue up. */
export class Session {
  readonly #context: SessionContext;
  readonly #connection: ViewerConnection;
  readonly #player: Player;
  readonly #exportPager: ExportPager;
  readonly #planner: AsyncPlanner;
  readonly #loop: StepLoop<Promise<Update | Uint8Array>>;
  readonly #wakeUp = new Subject<void>();
  #state: 'opening' | 'open' | 'closed' = 'opening';
  #clockShift: number;
  #pending: ClientMessage | undefined;
  /** The latest request for all whole tracks, and that for one, wait here. They are read in turn, between ticks. */
  readonly #wantedTracks = new Map<'all' | 'one', string | undefined>();
  #reading: { tracks: Promise<WholeTracks>; isReady: boolean } | undefined;
  /** Only a viewer who has said what they watch is sent matches. */
  #watch: ViewerWatch | undefined;
  readonly #playbacks = { received: 0, carriedOut: 0 };
  #lastStatus = { sent: -Infinity, key: '' };

  constructor(context: SessionContext, connection: ViewerConnection) {
    this.#context = context;
    this.#connection = connection;
    this.#clockShift = context.clockShift?.() ?? 0;
    this.#player = new Player(context);
    this.#exportPager = new ExportPager(context.history);
    this.#planner = context.openPlanner();
    this.#loop = new StepLoop(this.#planner, { surroundings: true });
  }

  /** Resolves after `close`, and rejects if the viewer cannot be served. */
  async run(): Promise<void> {
    // A change that comes before the hello is part of the hello.
    const profiles = this.#context.profile?.subscribe(() => {
      if (this.#state === 'open') this.#connection.send({ profile: this.#profile });
    });
    try {
      await this.#sendHello();
      while (this.#state === 'open') {
        const began = this.#context.now();
        if (!this.#connection.congested()) await this.#tick();
        else if (this.#untilStep() < -STEP_S) this.#planner.resend();
        // The pause grows with the tick's duration, so that a costly view cannot hog the thread.
        await firstValueFrom(timer(clamp(this.#context.now() - began, MIN_TICK_S, STEP_S / 2) * 1000));
        if (this.#state === 'open' && !this.#pending && this.#untilStep() > 0)
          await firstValueFrom(race(timer(Math.ceil(this.#untilStep() * 1000)), this.#wakeUp));
      }
    } finally {
      profiles?.unsubscribe();
      this.#player.close();
      this.#planner.close();
    }
  }

  receive(message: ClientMessage): void {
    if (this.#state === 'closed') return;
    // A ping is answered at once, since any wait would skew the viewer's estimate of the server's clock.
    if (message.ping && this.#state === 'open' && !this.#connection.congested()) return this.#pong(message.ping.sent);
    if (message.settings) {
      this.#player.settings = message.settings;
      this.#loop.configure(message.settings);
    }
    if (message.playback) this.#playbacks.received++;
    if (message.wholeTracks)
      this.#wantedTracks.set(message.wholeTracks.id === undefined ? 'all' : 'one', message.wholeTracks.id);
    const waiting = this.#pending?.playback;
    this.#pending = { ...this.#pending, ...message };
    // A change of speed must not swallow the seek before it.
    if (message.playback && waiting?.live === false)
      this.#pending.playback = { ...message.playback, time: message.playback.time ?? waiting.time };
    this.#wakeUp.next();
  }

  close(): void {
    this.#state = 'closed';
    this.#wakeUp.next();
  }

  get #profile() {
    const profile = this.#context.profile?.value;
    return profile && this.#context.isStranger ? redactProfile(profile) : profile;
  }

  async #sendHello(): Promise<void> {
    const { initialPlayback, live, mapStyle } = this.#context;
    if (initialPlayback) await this.#player.play(initialPlayback);
    if (this.#state === 'closed') return;
    const status = statusOf(this.#context, this.#player, this.#playbacks.carriedOut);
    const serverTime = this.#context.now();
    this.#connection.send({
      hello: {
        version: WIRE_VERSION,
        serverTime,
        live: live !== undefined,
        mapStyle,
        hasTables: this.#context.hasTables || (this.#context.isStranger ? undefined : this.#context.hasTables),
        profile: this.#profile,
        mayEdit: this.#context.mayEdit || undefined,
        status,
      },
    });
    this.#lastStatus = { sent: serverTime, key: changeKey(status) };
    this.#state = 'open';
  }

  async #tick(): Promise<void> {
    const { ping, settings, playback, trails, search, reports, watch } = this.#pending ?? {};
    this.#pending = undefined;
    this.#playbacks.carriedOut = this.#playbacks.received;
    if (ping) this.#pong(ping.sent);
    const shift = this.#context.clockShift?.() ?? 0;
    if (shift !== this.#clockShift) this.#player.shiftClock(shift - this.#clockShift);
    this.#clockShift = shift;
    if (playback) await this.#player.play(playback);
    if (settings || playback) await this.#step('reply');
    else if (this.#untilStep() <= 0) await this.#step('regular');

    const { traffic } = this.#player;
    if (watch) (this.#watch ??= new ViewerWatch()).configure(watch);
    this.#sendMatches();
    if (trails)
      this.#connection.send({ trails: { list: trails.ids.flatMap((id) => traffic.trail(id, trails.since) ?? []) } });
    if (search) this.#connection.send({ found: { text: search.text, matches: searchTracks(traffic, search.text) } });
    if (reports) this.#connection.send({ reports: await this.#exportPager.page(reports) });
    await this.#serveWholeTracks();
    this.#sendStatus(playback !== undefined);
  }

  async #serveWholeTracks(): Promise<void> {
    if (this.#reading && !this.#reading.isReady) return;
    if (this.#reading) this.#connection.send({ wholeTracks: await this.#reading.tracks });
    this.#reading = undefined;
    const next = [...this.#wantedTracks].at(0);
    if (!next) return;
    const [[which, id], { history, live }] = [next, this.#context];
    this.#wantedTracks.delete(which);
    const time = this.#player.timeAt(this.#context.now());
    const tracks =
      history && !live ? wholeTracksOf(history, time, id) : Promise.resolve({ id, list: [], hasOmitted: false });
    const reading = { tracks, isReady: false };
    this.#reading = reading;
    const ready = () => {
      reading.isReady = true;
      // An empty request brings the next tick forward.
      this.receive({});
    };
    tracks.then(ready, ready);
  }

  /** Seconds until the next regular step, which comes early if it then commits just where playback ends. */
  #untilStep(): number {
    const [now, { lastAt, interval }] = [this.#context.now(), this.#loop];
    // A step is due at once if the system's clock was set back.
    if (now < lastAt) return 0;
    const atEnd = Math.max(this.#player.endsAt - COMMIT_DELAY_S, lastAt + STEP_S / 4);
    return Math.min(lastAt + interval, atEnd) - now;
  }

  async #step(kind: 'reply' | 'regular'): Promise<void> {
    const times = this.#loop.begin(this.#context.now(), kind, this.#context.stepInterval?.());
    await this.#player.advance(times.now, times.commit);
    const update = await this.#loop.plan(times, this.#player.traffic, this.#player.clock);
    if (update) this.#connection.send(update instanceof Uint8Array ? update : { update });
  }

  /** The profile's rules run on live traffic, so a viewer who has rewound is not shown their matches. */
  #sendMatches(): void {
    const [{ traffic }, now] = [this.#player, this.#context.now()];
    const ofProfile = traffic === this.#context.live?.traffic ? this.#context.watchMatches?.() : undefined;
    const watchMatches = this.#watch?.update(traffic, this.#player.timeAt(now), now, ofProfile);
    if (watchMatches) this.#connection.send({ watchMatches });
  }

  #pong(sent: number): void {
    this.#connection.send({ pong: { sent, serverTime: this.#context.now() } });
  }

  #sendStatus(always: boolean): void {
    const status = statusOf(this.#context, this.#player, this.#playbacks.carriedOut);
    const [now, key] = [this.#context.now(), changeKey(status)];
    if (!always && key === this.#lastStatus.key && Math.abs(now - this.#lastStatus.sent) < STATUS_S) return;
    this.#lastStatus = { sent: now, key };
    this.#connection.send({ status });
  }
}
