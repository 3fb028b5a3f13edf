import {
  type OwnWatch,
  rulesOfViewer,
  STEP_S,
  type Steps,
  type Traffic,
  Watcher,
  type WatchMatch,
} from '@datablock/core';
import type { WatchMatches } from '@datablock/proto';

const NONE: WatchMatch[] = [];
/** A viewer's rule holds for at most this many targets at once, which bounds its memory. */
const MAX_VISITS = 1000;
/** One call does about this much of the watcher's work. A watch that needs more goes on in the next, and so runs less often. */
const WORK_A_CALL = 10_000;

/** Runs one viewer's own watch over all their traffic, in view or not, and says when their list of matches changes. */
export class ViewerWatch {
  readonly #watcher = new Watcher(MAX_VISITS);
  #sent: WatchMatches | undefined;
  #underWay: { traffic: Traffic; steps: Steps<unknown> } | undefined;
  #updatedAt = -Infinity;
  /** Dwell is counted in seconds of watching, which neither a seek nor a step of the clock may turn back. */
  #watched = 0;

  configure(watch: OwnWatch): void {
    this.#watcher.rules = rulesOfViewer(watch);
    this.#underWay = undefined;
  }

  /** Returns the viewer's own matches and the profile's, unless both are as they were. */
  update(traffic: Traffic, time: number, now: number, profile = NONE): WatchMatches | undefined {
    const elapsed = Math.abs(now - this.#updatedAt);
    if (elapsed >= STEP_S / 2) {
      this.#updatedAt = now;
      this.#watched += Math.min(elapsed, 2 * STEP_S);
      if (this.#underWay?.traffic !== traffic)
        this.#underWay = { traffic, steps: this.#watcher.updateInSteps(traffic, time, this.#watched) };
      const end = this.#watcher.work + WORK_A_CALL;
      while (this.#underWay && this.#watcher.work < end)
        if (this.#underWay.steps.next().done) this.#underWay = undefined;
    }
    const own = this.#watcher.matches;
    if (own === this.#sent?.own && profile === this.#sent.profile) return undefined;
    return (this.#sent = { own, profile });
  }
}
