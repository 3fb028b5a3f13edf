import { megabytes } from '@datablock/feeds';

/** Milliseconds before a read counts as long, and between two showings. */
const QUIET = 1000;
const EVERY = 200;
const CLEAR_LINE = '\r\x1b[K';

interface Terminal {
  columns?: number;
  write(text: string): unknown;
}

/** One line on a terminal that says how far a long read has come. */
export class ProgressLine {
  private due: number;
  private shown = false;

  constructor(
    private readonly terminal: Terminal,
    private readonly now = () => performance.now(),
  ) {
    this.due = now() + QUIET;
  }

  /** A pipe has no `size`. */
  show(name: string, bytes: number, size?: number) {
    if (this.now() < this.due) return;
    this.due = this.now() + EVERY;
    const amount = size
      ? `${Math.min(100, Math.floor((100 * bytes) / size))}% of ${megabytes(size)}`
      : megabytes(bytes);
    const line = `read ${amount}: ${name.replace(/\p{Cc}/gu, ' ')}`;
    // A line that wrapped could not be cleared.
    this.terminal.write(CLEAR_LINE + line.slice(0, (this.terminal.columns || 80) - 1));
    this.shown = true;
  }

  clear() {
    if (this.shown) this.terminal.write(CLEAR_LINE);
    this.shown = false;
  }
}
