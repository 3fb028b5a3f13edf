import { formatMegabytes } from '@datablock/feeds';

const FIRST_SHOW_MS = 1000;
const REDRAW_MS = 200;
const CLEAR_LINE = '\r\x1b[K';

interface Terminal {
  columns?: number;
  write(text: string): unknown;
}

/** A long read shows its progress on one terminal line, which is redrawn in place. */
export class ProgressLine {
  private due: number;
  private shown = false;

  constructor(
    private readonly terminal: Terminal,
    private readonly now = () => performance.now(),
  ) {
    this.due = now() + FIRST_SHOW_MS;
  }

  show(name: string, bytes: number, size?: number) {
    if (this.now() < this.due) return;
    this.due = this.now() + REDRAW_MS;
    const amount = size
      ? `${Math.min(100, Math.floor((100 * bytes) / size))}% of ${formatMegabytes(size)}`
      : formatMegabytes(bytes);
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
