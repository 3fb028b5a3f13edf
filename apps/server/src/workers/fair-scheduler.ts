import TinyQueue from 'tinyqueue';
import { monotonicNow } from '../clock.ts';

/** Usage is averaged over about this many seconds. */
const WINDOW_S = 5;
/** A waiting turn goes ahead of one that has used more, by this many seconds for a whole thread of difference. */
const HANDICAP_S = 4;

/** An account holds the share of its thread that one session has used of late. */
export class Account {
  /** These are all the seconds that have been charged. */
  used = 0;
  #share: number;
  #at = monotonicNow();

  constructor(share = 0) {
    this.#share = share;
  }

  get share(): number {
    return this.#share * Math.exp((this.#at - monotonicNow()) / WINDOW_S);
  }

  charge(seconds: number): void {
    this.used += seconds;
    this.#share = this.share + seconds / WINDOW_S;
    this.#at = monotonicNow();
  }
}

type Turn = { deadline: number; start(): void };

/** The scheduler gives out turns one by one, the light users' first. Timers and messages are handled between turns. */
export class FairScheduler {
  readonly #waiting = new TinyQueue<Turn>([], (a, b) => a.deadline - b.deadline);

  /** A turn lasts until its taker next waits for a timer or for input. `onEnd` is then told its seconds. */
  takeTurn(account: Account, onEnd: (seconds: number) => void): Promise<void> {
    return new Promise((resolve) => {
      function start() {
        const began = monotonicNow();
        resolve();
        // A tick that is queued by a microtask runs only once no microtask is left.
        queueMicrotask(() =>
          process.nextTick(() => {
            const seconds = monotonicNow() - began;
            account.charge(seconds);
            onEnd(seconds);
          }),
        );
      }
      this.#waiting.push({ deadline: monotonicNow() + HANDICAP_S * account.share, start });
      if (this.#waiting.length === 1) setImmediate(() => this.#next());
    });
  }

  #next(): void {
    this.#waiting.pop()?.start();
    if (this.#waiting.length > 0) setImmediate(() => this.#next());
  }
}
