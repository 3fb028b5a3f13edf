/** This many clock readings outlast a burst of slow answers, and still follow a drifting clock. */
const READINGS_KEPT = 8;

/** Returns seconds on the page's monotonic clock. The browser's date may be wrong, and is never used. */
export const localTime = () => performance.now() / 1000;

/**
 * Estimates the server's time from the quickest recent ping. The estimate is never ahead of the server, because a clock
 * that is ahead would make every update late.
 */
export class ServerClock {
  /** Each offset is a lower bound on server time minus local time. */
  #offsets: number[] = [];

  /** The server's clock read `serverTime` at some moment between the local times `sent` and `received`. */
  read(sent: number, serverTime: number, received: number): void {
    // An offset that the new reading proves too high dates from before a clock jumped.
    const possible = this.#offsets.filter((offset) => offset <= serverTime - sent);
    this.#offsets = [...possible, serverTime - received].slice(-READINGS_KEPT);
  }

  at(local: number): number {
    return local + Math.max(...this.#offsets);
  }
}
