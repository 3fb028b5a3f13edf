import type { AlertEntry } from './entries.ts';

/** An alert that is back within this many seconds, as after a reconnection, is the same one. */
const SAME_WITHIN_S = 30;

export const keyOf = ({ type, emergency, match, ids }: AlertEntry) =>
  JSON.stringify([type, emergency, match?.rule, ...ids.toSorted()]);

export class Acknowledgements {
  /** Each acknowledged alert maps to the time it ended, or to Infinity while it lasts. */
  readonly #ended = new Map<string, number>();

  add(alert: AlertEntry): void {
    this.#ended.set(keyOf(alert), Infinity);
  }

  has(alert: AlertEntry): boolean {
    return this.#ended.size > 0 && this.#ended.has(keyOf(alert));
  }

  /** Call this with each new list of alerts, so that those which ended long ago are forgotten. */
  update(alerts: AlertEntry[], now: number): void {
    if (this.#ended.size === 0) return;
    const lasting = new Set(alerts.map(keyOf));
    for (const [key, ended] of this.#ended) {
      if (now - ended > SAME_WITHIN_S) this.#ended.delete(key);
      else this.#ended.set(key, lasting.has(key) ? Infinity : Math.min(ended, now));
    }
  }
}
