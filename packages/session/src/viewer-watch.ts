import { type OwnWatch, rulesOfViewer, STEP_S, type Traffic, Watcher, type WatchMatch } from '@datablock/core';
import type { WatchMatches } from '@datablock/proto';

const NONE: WatchMatch[] = [];

/** Runs one viewer's own watch over all their traffic, in view or not, and says when their list of matches changes. */
export class ViewerWatch {
  readonly #watcher = new Watcher();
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
    if (elapsed < STEP_S / 2) return undefined;
    this.#updatedAt = now;
    this.#watcher.update(traffic, time, (this.#watched += Math.min(elapsed, 2 * STEP_S)));
    const own = this.#watcher.matches;
    if (own === this.#sent?.own && profile === this.#sent.profile) return undefined;
    return (this.#sent = { own, profile });
  }
}
