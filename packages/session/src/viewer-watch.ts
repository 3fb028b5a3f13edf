import { type OwnWatch, rulesOfViewer, STEP_S, type Traffic, Watcher, type WatchMatch } from '@datablock/core';
import type { WatchMatches } from '@datablock/proto';

const NONE: WatchMatch[] = [];
/** A viewer's rule holds for at most this many targets at once, which bounds its memory. */
const MAX_VISITS = 1000;
/** A watch that would need more tests of targets than this in a second is run less often. */
const TESTS_A_SECOND = 100_000;

/** Runs one viewer's own watch over all their traffic, in view or not, and says when their list of matches changes. */
export class ViewerWatch {
  readonly #watcher = new Watcher(MAX_VISITS);
  #sent: WatchMatches | undefined;
  #updatedAt = -Infinity;
  /** Dwell is counted in seconds of watching, which neither a seek nor a step of the clock may turn back. */
  #watched = 0;

  configure(watch: OwnWatch): void {
    this.#watcher.rules = rulesOfViewer(watch);
  }

  /** Returns the viewer's own matches and the profile's, unless both are as they were. */
  update(traffic: Traffic, time: number, now: number, profile = NONE): WatchMatches | undefined {
    const elapsed = Math.abs(now - this.#updatedAt);
    if (elapsed >= Math.max(STEP_S / 2, this.#watcher.work / TESTS_A_SECOND)) {
      this.#updatedAt = now;
      this.#watcher.update(traffic, time, (this.#watched += Math.min(elapsed, 2 * STEP_S)));
    }
    const own = this.#watcher.matches;
    if (own === this.#sent?.own && profile === this.#sent.profile) return undefined;
    return (this.#sent = { own, profile });
  }
}
