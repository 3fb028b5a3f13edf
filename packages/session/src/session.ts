import { clamp, type Clock, COMMIT_DELAY_S, STEP_S, type TimeRange, trafficTime } from '@datablock/core';
import { type ClientMessage, type ServerMessage, type Status, WIRE_VERSION } from '@datablock/proto';
import { firstValueFrom, race, skip, Subject, timer } from 'rxjs';
import type { SessionContext } from './context.ts';
import { PlanSubscriber, type ViewerConnection } from './planner/shared-plan.ts';
import { Player } from './playback/player.ts';
import { ask } from './playback/queries.ts';
import { redactProfile } from './redact.ts';
import { changeKey, heardFrom, statusOf } from './status.ts';
import { ViewerWatch } from './viewer-watch.ts';

/** Ticks are at least this many seconds apart, and what a viewer asks in between is answered together. */
const MIN_TICK_S = 0.04;
/** A status is sent at least this often, in seconds, even if nothing in it has changed. */
const STATUS_S = 3;

/** A change says how the viewer is to be served from now on. Any other message is a request, which has one answer. */
type Changes = Pick<ClientMessage, 'settings' | 'playback' | 'watch'>;

/** Another thread can go on serving a viewer from this plain data. */
export interface Checkpoint {
  changes: Changes;
  requests: ClientMessage[];
  rewound?: { clock: Clock; loop?: TimeRange };
  received: { settings: number; playbacks: number };
}

/** The whole track of one target is a kind of its own, so that it does not swallow a request for all. */
const kindOf = (request: ClientMessage) => (request.wholeTracks?.id === undefined ? Object.keys(request)[0] : 'track');

/** Serves one viewer, in ticks. Only the latest message of each kind waits for a tick, so nothing can queue up. */
export class Session {
  readonly #context: SessionContext;
  readonly #connection: ViewerConnection;
  readonly #player: Player;
  readonly #plan: PlanSubscriber;
  readonly #wakeUp = new Subject<void>();
  #state: 'opening' | 'open' | 'closed' = 'opening';
  #clockShift: number;
  /** These changes wait for the next tick, which has been wanted since `#wantedAt`. */
  #pending: Changes = {};
  #wantedAt: number | undefined;
  /** A playback is kept here while its seek is under way. */
  #seeking: Changes['playback'];
  /** Requests are answered beside the ticks, one of each kind at a time. */
  readonly #requests = { waiting: new Map<string, ClientMessage>(), underWay: new Map<string, ClientMessage>() };
  #failure: { error: unknown } | undefined;
  /** Only a viewer who has said what they watch is sent matches. */
  #watch: { asked: Changes['watch']; watcher: ViewerWatch } | undefined;
  #heardFrom: Status['heardFrom'];
  #received = { settings: 0, playbacks: 0 };
  #playbacksCarriedOut = 0;
  #lastStatus = { sent: -Infinity, key: '' };

  /** A session that goes on from a checkpoint sends no hello, and its first update is a snapshot. */
  constructor(context: SessionContext, connection: ViewerConnection, checkpoint?: Checkpoint) {
    this.#context = context;
    this.#connection = connection;
    this.#clockShift = context.clockShift?.() ?? 0;
    this.#player = new Player(context);
    this.#plan = new PlanSubscriber(connection, context.sharedPlans);
    if (checkpoint) this.#resume(checkpoint);
  }

  /** These are the latest settings, which may not have been planned yet. */
  get settings(): Changes['settings'] {
    return this.#player.settings;
  }

  /** Whether the viewer shows the past or exports it, or is about to. */
  get readsHistory(): boolean {
    const playback = this.#pending.playback ?? this.#seeking;
    const isExporting = Object.values(this.#requests).some((requests) => requests.has('reports'));
    return isExporting || !this.#context.live || !(playback?.live ?? this.#player.isLive);
  }

  /** There is no checkpoint before the hello. */
  get checkpoint(): Checkpoint | undefined {
    if (this.#state !== 'open') return undefined;
    const { waiting, underWay } = this.#requests;
    const playback = laterPlayback(this.#seeking, this.#pending.playback);
    return {
      changes: { settings: this.settings, playback, watch: this.#pending.watch ?? this.#watch?.asked },
      requests: [...new Map([...underWay, ...waiting]).values()],
      rewound: this.#player.isLive ? undefined : { clock: this.#player.clock, loop: this.#player.timeline?.loop },
      received: this.#received,
    };
  }

  /** Resolves after `close`, and rejects if the viewer cannot be served. */
  async run(): Promise<void> {
    // A change that comes before the hello is part of the hello.
    const profiles = this.#context.profile?.pipe(skip(1)).subscribe(() => this.sendProfile());
    try {
      if (this.#state === 'opening') await this.#sendHello();
      while (this.#isOpen) {
        let seconds = 0;
        if (!this.#connection.congested()) seconds = await this.#tick();
        else if (this.#untilStep() < -STEP_S) this.#plan.isBehind = true;
        if (!this.#isOpen) break;
        // The pause grows with the tick's duration, so that a costly view cannot hog the thread.
        await firstValueFrom(timer(clamp(seconds, MIN_TICK_S, STEP_S / 2) * 1000));
        if (this.#isOpen && this.#wantedAt === undefined && this.#untilStep() > 0)
          await firstValueFrom(race(timer(Math.ceil(this.#untilStep() * 1000)), this.#wakeUp));
      }
      if (this.#failure) throw this.#failure.error;
    } finally {
      profiles?.unsubscribe();
      this.close();
    }
  }

  receive(message: ClientMessage): void {
    if (this.#state === 'closed') return;
    const { ping, settings, playback, watch } = message;
    // A ping is answered at once, since any wait would skew the viewer's estimate of the server's clock.
    if (ping && this.#isOpen && !this.#connection.congested()) return this.#connection.send(this.#pong(ping.sent));
    if (settings) {
      this.#pending.settings = this.#player.settings = settings;
      this.#received.settings++;
    }
    if (playback) {
      this.#pending.playback = laterPlayback(this.#pending.playback, playback);
      this.#received.playbacks++;
    }
    if (watch) this.#pending.watch = watch;
    if (!settings && !playback && !watch) this.#requests.waiting.set(kindOf(message), message);
    this.#wake();
  }

  sendProfile(): void {
    if (this.#isOpen) this.#connection.send({ profile: this.#profile });
  }

  /** Closing stops whatever is being read for the viewer. */
  close(): void {
    this.#state = 'closed';
    this.#player.close();
    this.#plan.close();
    this.#wakeUp.next();
  }

  get #isOpen(): boolean {
    return this.#state === 'open';
  }

  get #profile() {
    const profile = this.#context.profile?.value;
    return profile && this.#context.isStranger ? redactProfile(profile) : profile;
  }

  #wake(): void {
    this.#wantedAt ??= this.#context.now();
    this.#wakeUp.next();
  }

  #resume({ changes, requests, rewound, received }: Checkpoint): void {
    if (rewound) {
      const { clock, loop } = rewound;
      const time = trafficTime(clock, Math.max(this.#context.now(), clock.at));
      this.receive({ playback: { live: false, time, speed: clock.speed, loop } });
    }
    if (changes.settings ?? changes.playback ?? changes.watch) this.receive(changes);
    for (const request of requests) this.receive(request);
    this.#received = received;
    this.#state = 'open';
  }

  async #sendHello(): Promise<void> {
    const { initialPlayback, live, mapStyle } = this.#context;
    if (initialPlayback) await this.#player.play(initialPlayback);
    if (this.#state === 'closed') return;
    const [status, serverTime] = [this.#status(), this.#context.now()];
    this.#state = 'open';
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
  }

  /** Returns the seconds that the tick took, after its wait for a turn. */
  async #tick(): Promise<number> {
    await this.#context.takeTurn?.();
    if (!this.#isOpen) return 0;
    const began = this.#context.now();
    const [{ settings, playback, watch }, askedAt] = [this.#pending, this.#wantedAt ?? began];
    [this.#pending, this.#wantedAt] = [{}, undefined];
    this.#playbacksCarriedOut = this.#received.playbacks;
    if (watch)
      (this.#watch = { asked: watch, watcher: this.#watch?.watcher ?? new ViewerWatch() }).watcher.configure(watch);
    const shift = this.#context.clockShift?.() ?? 0;
    if (shift !== this.#clockShift) this.#player.shiftClock(shift - this.#clockShift);
    this.#clockShift = shift;
    if ((this.#seeking = playback)) await this.#player.play(playback);
    this.#seeking = undefined;
    if (!this.#isOpen) return 0;

    if ((settings ?? playback) && !this.#configure(!playback)) await this.#step('reply', askedAt);
    else if (this.#untilStep() <= 0) await this.#step('regular', this.#context.now() + this.#untilStep());
    if (!this.#isOpen) return 0;
    this.#sendMatches();
    this.#startRequests();
    this.#sendStatus(playback !== undefined);
    this.#askSources();
    return this.#context.now() - began;
  }

  /** Returns whether the viewer has been answered without a step. */
  #configure(mayBePan: boolean): boolean {
    if (!this.settings) return false;
    const hasJoined = this.#plan.configure(this.settings, this.#received.settings, this.#player.isLive);
    return hasJoined || (mayBePan && this.#plan.answerPan(this.#context.now()));
  }

  /** Seconds until the next regular step, which comes early if it then commits just where playback ends. */
  #untilStep(): number {
    const [now, { lastAt, interval }] = [this.#context.now(), this.#plan.loop];
    // A step is due at once if there has been none, or if the system's clock was set back.
    if (now < lastAt || lastAt === -Infinity) return 0;
    const atEnd = Math.max(this.#player.endsAt - COMMIT_DELAY_S, lastAt + STEP_S / 4);
    return Math.min(lastAt + interval, atEnd) - now;
  }

  async #step(kind: 'reply' | 'regular', dueAt: number): Promise<void> {
    const context = this.#context;
    const times = this.#plan.begin(context.now(), kind, context.stepInterval?.());
    await this.#player.advance(times.now, times.commit);
    // Reading the history has given up the turn.
    if (!this.#player.isLive) await context.takeTurn?.();
    if (!this.#isOpen || !this.settings) return;
    const began = context.now();
    this.#plan.step(times, this.#player.traffic, this.#player.clock);
    context.onStep?.({ seconds: context.now() - began, latency: context.now() - dueAt, isRegular: kind === 'regular' });
  }

  #startRequests(): void {
    const { waiting, underWay } = this.#requests;
    for (const [kind, request] of waiting) {
      if (underWay.has(kind)) continue;
      waiting.delete(kind);
      underWay.set(kind, request);
      this.#inBackground(this.#answer(request), (answer) => {
        underWay.delete(kind);
        this.#connection.send(answer);
        if (waiting.has(kind)) this.#wake();
      });
    }
  }

  async #answer({ ping, reports, wholeTracks, ...query }: ClientMessage): Promise<ServerMessage | Uint8Array> {
    if (ping) return this.#pong(ping.sent);
    if (reports) return { reports: await this.#player.exportPage(reports) };
    if (!wholeTracks) return ask(this.#player.traffic, query, () => !this.#isOpen);
    return { wholeTracks: await this.#player.wholeTracks(wholeTracks.id) };
  }

  #askSources(): void {
    this.#inBackground(heardFrom(this.#player), (answer) => {
      this.#heardFrom = answer;
      if (answer && !this.#connection.congested()) this.#sendStatus(false);
    });
  }

  /** Work that fails beside the ticks ends the session, as a tick that fails does. */
  #inBackground<Result>(work: Promise<Result>, use: (result: Result) => void): void {
    work
      .then((result) => this.#isOpen && use(result))
      .catch((error: unknown) => {
        if (this.#isOpen) this.#failure = { error };
        this.close();
      });
  }

  /** The profile's rules run on live traffic, so a viewer who has rewound is not shown their matches. */
  #sendMatches(): void {
    const [{ traffic }, now] = [this.#player, this.#context.now()];
    const ofProfile = this.#player.isLive ? this.#context.watchMatches?.() : undefined;
    const watchMatches = this.#watch?.watcher.update(traffic, this.#player.timeAt(now), now, ofProfile);
    if (watchMatches) this.#connection.send({ watchMatches });
  }

  #pong(sent: number): ServerMessage {
    return { pong: { sent, serverTime: this.#context.now() } };
  }

  #status(): Status {
    const isCurrent = this.#player.isLive && this.#heardFrom?.id === this.settings?.selected;
    return statusOf(this.#context, this.#player, this.#playbacksCarriedOut, isCurrent ? this.#heardFrom : undefined);
  }

  #sendStatus(always: boolean): void {
    if (this.#seeking) return;
    const status = this.#status();
    const [now, key] = [this.#context.now(), changeKey(status)];
    if (!always && key === this.#lastStatus.key && Math.abs(now - this.#lastStatus.sent) < STATUS_S) return;
    this.#lastStatus = { sent: now, key };
    this.#connection.send({ status });
  }
}

/** A change of speed must not swallow the seek before it. */
const laterPlayback = (earlier: Changes['playback'], later: Changes['playback']) =>
  later && earlier?.live === false ? { ...later, time: later.time ?? earlier.time } : (later ?? earlier);
