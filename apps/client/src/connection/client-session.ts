import { sampleFrame, trafficTime, type View } from '@datablock/core';
import { followedView, Plan, type ServerMessage } from '@datablock/proto';
import type { RenderState, UserSettings } from '../store/types.ts';
import { ServerClock } from './server-clock.ts';

/** Traffic counts as stale only this long after its plan runs out, so that a brief delay raises no warning. */
const STALE_AFTER_S = 1;

/** Holds the plan and clock of one connection. A reconnect starts afresh, so no target outlives its server. */
export class ClientSession {
  readonly #plan = new Plan();
  readonly #clock = new ServerClock();
  readonly #opened: number;
  /** This holds the settings that the current plan was made for, and then all that were sent later. */
  readonly #sent: { count: number; view: View; settings: UserSettings }[] = [];

  /** Every time passed to this class is on the page's clock, `localTime`. */
  constructor(opened: number) {
    this.#opened = opened;
  }

  recordSent(view: View, settings: UserSettings): void {
    this.#sent.push({ count: (this.#sent.at(-1)?.count ?? 0) + 1, view, settings });
  }

  receive({ hello, pong, update }: ServerMessage, now: number): void {
    if (hello) this.#clock.read(this.#opened, hello.serverTime, now);
    if (pong) this.#clock.read(pong.sent, pong.serverTime, now);
    if (update) {
      this.#plan.receive(update);
      // A hidden tab gets no animation frames, so its updates would otherwise pile up.
      this.#plan.advance(this.#clock.at(now));
    }
  }

  serverTime(now: number): number {
    return this.#clock.at(now);
  }

  renderState(now: number, view: View, settings: UserSettings): RenderState {
    const plan = this.#plan;
    const viewerTime = this.#clock.at(now);
    const time = plan.advance(viewerTime);
    const update = plan.current;
    const unplanned = { plan, settings, isViewPlanned: false, trafficTime: undefined, stale: false };
    if (!update) return { ...unplanned, frame: { time: 0, view, targets: [] } };

    while (this.#sent.length > 1 && this.#sent[1].count <= update.settingsCount) this.#sent.shift();
    const answered = this.#sent[0];
    const frame = sampleFrame(plan, time, settings.follow === undefined ? view : followedView(plan, time, view));
    return {
      frame,
      plan,
      settings: answered.settings,
      isViewPlanned: answered.view === view,
      trafficTime: trafficTime(update.clock, time),
      stale: viewerTime > update.validUntil + STALE_AFTER_S,
    };
  }
}
