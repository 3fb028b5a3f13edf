import { type CollisionIndex, TARGET } from './collision-index.ts';
import { EVICTING_WEIGHT, HIDDEN, type Label } from './label.ts';
import type { Move } from './offers.ts';
import { DWELL_S } from './tuning.ts';

/** Of two labels that gain the same, the one with fewer neighbours blocks fewer. */
const LONELY_BONUS = 0.2;
/** What a passing target without a label counts for, where labels may cover symbols: it may get one later. */
const UNLABELED_HARM = 0.25;

const isMoving = (label: Label) => label.maxX > label.minX || label.maxY > label.minY;

/** Keeps to the most labels k. Its places go to targets on the screen, and to those clear of the edge first. */
export class Quota {
  readonly #field: CollisionIndex;
  readonly #most: number;
  /** Whether there are so many more targets than places that the choice is free. */
  readonly #binds: boolean;
  #count = 0;
  /** Shown labels that are leaving the screen, and would give their place to one that is not. */
  #leaving: Label[] = [];

  constructor(field: CollisionIndex) {
    this.#field = field;
    this.#most = field.settings.maxLabels ?? Infinity;
    this.#binds = field.labels.length > 2 * this.#most;
  }

  /** Whether only a few places are left. */
  get isScarce(): boolean {
    return this.#most - this.#count < 0.1 * this.#most + 1;
  }

  isEligible(label: Label): boolean {
    if (!this.#field.isPresent(label)) return false;
    return this.#most === Infinity || this.#field.onScreen(label, TARGET)[0]?.[0] < this.#field.window.nextCommit;
  }

  /** Hides the labels that have left the screen, and then the lightest beyond k. */
  enforce(): void {
    if (this.#most === Infinity) return;
    for (const label of this.#field.labels) if (label.box && !this.isEligible(label)) label.hold(HIDDEN);
    const shown = this.#field.labels.filter((label) => label.box);
    if (shown.length <= this.#most) return;
    const ranked = shown.map((label) => ({ label, stay: this.#timeClearOfEdge(label) }));
    ranked.sort(
      (a, b) => b.label.weight - a.label.weight || +a.label.isUnsettled - +b.label.isUnsettled || b.stay - a.stay,
    );
    for (const { label } of ranked.slice(this.#most)) label.hold(HIDDEN);
  }

  recount(): void {
    if (this.#most === Infinity) return;
    const shown = this.#field.labels.filter((label) => label.box);
    const { commit } = this.#field.window;
    this.#count = shown.length;
    this.#leaving = shown.filter(
      (label) =>
        label.weight < EVICTING_WEIGHT && commit - label.changedAt >= DWELL_S && this.#timeClearOfEdge(label) === 0,
    );
  }

  hasRoom(): boolean {
    return this.#count < this.#most || this.#leaving.length > 0;
  }

  hasRoomFor(label: Label): boolean {
    if (this.#count < this.#most) return true;
    return this.#leaving.length > 0 && this.#timeClearOfEdge(label) > this.#field.window.span / 4;
  }

  /** How much a label that gains so many seconds deserves to show. Of many for few places, the undisturbed go first. */
  merit(label: Label, gain: number): number {
    const near = this.#field.near(label, label.slots.hull);
    if (!this.#binds) return gain * (1 + LONELY_BONUS / (1 + near.length));
    const harm = this.#field.avoidsSymbols(label) ? 1 : UNLABELED_HARM;
    const disturbance = harm * near.filter((other) => isMoving(label) || isMoving(other)).length;
    return Math.min(gain, this.#timeClearOfEdge(label)) / (1 + disturbance);
  }

  /** Whether another candidate should go first, because this one may run into a label that has a place already. */
  isRisky(label: Label): boolean {
    return (
      this.#binds &&
      this.#field.near(label, label.slots.hull).some((other) => other.box && (isMoving(label) || isMoving(other)))
    );
  }

  /** Counts an offer that was taken, whose first move shows a hidden label. */
  admit(moves: Move[]): void {
    this.#count += 1 - moves.filter(({ slot }) => slot === HIDDEN).length;
    this.#leaving = this.#leaving.filter((label) => label.box);
    const leaver = this.#count > this.#most ? this.#leaving.pop() : undefined;
    if (!leaver) return;
    leaver.hold(HIDDEN);
    this.#count--;
  }

  /** Seconds for which every slot of the label is on the screen, from the next step on. */
  #timeClearOfEdge(label: Label): number {
    const { commit, nextCommit } = this.#field.window;
    const stay = this.#field.onScreen(label, label.slots.hull).at(0);
    return stay && stay[0] < nextCommit ? stay[1] - commit : 0;
  }
}
