/** Enough to outlast a burst of slow answers, and few enough to follow a drifting clock. */
const READINGS_KEPT = 8;

/** Seconds on the page's steady clock. The browser's date may be wrong, and is never used. */
export const localTime = () => performance.now() / 1000;

/**
 * Viewer time, as near as the page can tell. It follows the quickest recent answer and so is never ahead of the
 * server: a clock that is ahead would make every update late.
 */
export class ServerClock {
  /** Each is a lower bound on server time less local time. */
  #offsets: number[] = [];

  /** The server's clock read `serverTime` at some moment between the local times `sent` and `received`. */
  read(sent: number, serverTime: number, received: number): void {
    // A reading that this one proves too high is from before a clock jumped.
    const possible = this.#offsets.filter((offset) => offset <= serverTime - sent);
    this.#offsets = [...possible, serverTime - received].slice(-READINGS_KEPT);
  }

  at(local: number): number {
    return local + Math.max(...this.#offsets);
  }
}
