import { Label, type Slots, type Track, type Window } from '@datablock/core';
import { type PathRule, Target } from './target.ts';

/** The targets of one plan. */
export class TargetTable {
  /** In the order of the last selection. */
  targets: Target[] = [];
  readonly #byId = new Map<string, Target>();
  #lastKey = 0;

  find(id: string | undefined): Target | undefined {
    return id === undefined ? undefined : this.#byId.get(id);
  }

  /**
   * Brings the targets up to date with the tracks, and returns the keys of those that the viewer is to forget.
   * A new target's label has `slots` until it is fitted to its text.
   */
  follow(tracks: Track[], window: Window, scale: number, rule: PathRule, slots: Slots): number[] {
    const [before, present] = [this.targets, [] as Target[]];
    let next = 0;
    for (const track of tracks) {
      // Tracks come in much the same order at every step, and most are unchanged, which saves looking them up.
      const known = before[next]?.track === track ? before[next] : this.#byId.get(track.identity.id);
      const target = known ?? new Target(new Label(track.identity.id, this.#lastKey + 1, slots), track);
      if (known) next = known.place + 1;
      if (!target.follow(track, window, scale, rule)) continue;
      target.place = present.push(target) - 1;
      if (known) continue;
      this.#lastKey++;
      this.#byId.set(target.label.id, target);
    }
    this.targets = present;
    const gone = before.filter((target) => present[target.place] !== target);
    for (const { label } of gone) this.#byId.delete(label.id);
    return gone.map(({ label }) => label.key);
  }
}
