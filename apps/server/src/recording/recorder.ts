import { clamp } from '@datablock/core';
import type { PackedBlock } from '@datablock/history';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { diskCauseOf, errnoOf, ignoreError } from '../errors.ts';
import { ActiveSegment, type Written } from './active-segment.ts';
import { FolderLock, LockedError } from './lock.ts';
import { compactSegment, enforceRetention, listOwnSegments } from './maintenance.ts';
import { MUTABLE_SEGMENTS } from './segment-file.ts';

/** A killed process loses the reports that arrived since the last flush. */
const FLUSH_MS = 500;
/** So many queued bytes are written without waiting for the next flush, as when a recorder catches up with the bus. */
const EARLY_FLUSH_BYTES = 2 ** 21;
/** A segment is rotated after this many seconds, or after this share of the retention period if that is less. */
const SEGMENT = { seconds: 600, shareOfRetention: 0.25 };
/** Reports from scattered times swell a segment's summary, so it is also rotated once that lists so many periods. */
const MAX_PERIODS = 50_000;
/** Blocks are queued in memory while the disk fails. Beyond this size the oldest are dropped. */
const MAX_QUEUED_BYTES = 64 * 2 ** 20;
const BLOCK_OVERHEAD_BYTES = 1000;
/** Shutdown waits this long for compaction. The next start compacts whatever is left. */
const FINAL_COMPACTION_MS = 3000;
/** Retention is enforced this many times in the life of one segment. */
const SWEEPS_PER_SEGMENT = 10;

interface RecorderOptions {
  /** The retention period is the number of seconds after which a segment is deleted. */
  keep?: number;
  warn: (text: string) => void;
  /** This is called before each flush, to add the reports that still wait to be packed. */
  beforeFlush?: () => void;
}

/** The recorder writes every report to a folder. When the disk fails it warns, queues the reports and retries. */
export class Recorder {
  readonly #folder: string;
  readonly #retention: number;
  readonly #warn: (text: string) => void;
  readonly #beforeFlush: (() => void) | undefined;
  #lock: FolderLock | undefined;
  #segment: ActiveSegment | undefined;
  #queue: PackedBlock[] = [];
  #queuedBytes = 0;
  #hasDropped = false;
  #fault: string | undefined;
  #timer: NodeJS.Timeout | undefined;
  #writing: Promise<void> | undefined;
  #compaction = Promise.resolve();
  #compactUntil = Infinity;
  #sweptAt = -Infinity;

  private constructor(folder: string, { keep = Infinity, warn, beforeFlush }: RecorderOptions) {
    this.#beforeFlush = beforeFlush;
    this.#folder = folder;
    this.#retention = keep;
    this.#warn = (text) => warn(`${folder}: ${text}`);
  }

  /** Opening rejects if the path is not a folder or is locked by another recorder. Other disk faults are retried. */
  static async open(folder: string, options: RecorderOptions): Promise<Recorder> {
    const recorder = new Recorder(folder, options);
    await recorder.#ensureLock().catch((error: unknown) => {
      if (error instanceof LockedError || ['EEXIST', 'ENOTDIR'].includes(errnoOf(error) ?? ''))
        throw new Error(`cannot record into ${folder}: ${diskCauseOf(error)}`);
      recorder.#setFault(diskCauseOf(error));
    });
    recorder.#timer = setInterval(() => void recorder.#flush(), FLUSH_MS);
    return recorder;
  }

  get written(): Written | undefined {
    return this.#segment;
  }

  /** Viewers are shown the problem, so it does not name the folder. */
  get problem(): string | undefined {
    const loss = this.#hasDropped ? ' Reports are being lost.' : '';
    return this.#fault && `Recording has stopped: ${this.#fault}.${loss}`;
  }

  add(block: PackedBlock): void {
    this.#queue.push(block);
    this.#queuedBytes += block.bytes.length + BLOCK_OVERHEAD_BYTES;
    while (this.#fault && this.#queuedBytes > MAX_QUEUED_BYTES) {
      this.#dequeue(this.#queue[0]);
      if (!this.#hasDropped) this.#warn('too much waits to be recorded, so the oldest reports are being lost');
      this.#hasDropped = true;
    }
    if (!this.#fault && this.#queuedBytes > EARLY_FLUSH_BYTES) void this.#startWriting();
  }

  /** Closing rejects if any report could not be written. */
  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#writing;
    await this.#flush();
    // A second try uses a new segment, which gets past a fault of one file, such as a limit on its size.
    if (this.#fault) await this.#flush();
    await this.#finishSegment().catch((error: unknown) => this.#fail(error));
    this.#compactUntil = Date.now() + FINAL_COMPACTION_MS;
    await this.#compaction;
    await this.#lock?.release();
    if (this.#queue.length > 0) throw new Error(`${this.#folder}: the last reports are not recorded: ${this.#fault}`);
  }

  get #segmentMs(): number {
    return 1000 * clamp(this.#retention * SEGMENT.shareOfRetention, 1, SEGMENT.seconds);
  }

  #isDue({ createdAt, summary }: ActiveSegment): boolean {
    return Math.abs(Date.now() - createdAt) >= this.#segmentMs || summary.periods.length >= MAX_PERIODS;
  }

  #dequeue(block: PackedBlock): void {
    if (this.#queue[0] !== block) return;
    this.#queue.shift();
    this.#queuedBytes -= block.bytes.length + BLOCK_OVERHEAD_BYTES;
  }

  #flush(): Promise<void> {
    // Reports are packed even while a write hangs, so that the queue stays small.
    this.#beforeFlush?.();
    return this.#startWriting();
  }

  #startWriting(): Promise<void> {
    return (this.#writing ??= this.#write()
      .catch((error: unknown) => this.#fail(error))
      .finally(() => (this.#writing = undefined)));
  }

  async #write(): Promise<void> {
    // Retention runs before the lock is taken, because a full disk has no room for a lock file.
    if (this.#retention < Infinity && Math.abs(Date.now() - this.#sweptAt) >= this.#segmentMs / SWEEPS_PER_SEGMENT)
      await this.#sweepExpired();
    await this.#ensureLock();
    if (this.#segment && !(await this.#segment.isInPlace())) throw new Error('its segment was moved or deleted');
    if (this.#segment && this.#isDue(this.#segment)) await this.#finishSegment();
    if (this.#queue.length === 0) return this.#setFault(undefined);
    const segment = (this.#segment ??= await ActiveSegment.create(this.#folder));
    for (let block; (block = this.#queue.at(0)); this.#dequeue(block)) await segment.append(block);
    segment.sync();
    this.#setFault(undefined);
  }

  async #ensureLock(): Promise<void> {
    if (await this.#lock?.isHeld()) return;
    await this.#lock?.release();
    this.#lock = undefined;
    if (this.#segment) throw new Error('its folder was moved, or taken over');
    await mkdir(this.#folder, { recursive: true });
    this.#lock = await FolderLock.acquire(this.#folder);
    this.#compactNewest();
  }

  async #finishSegment(): Promise<void> {
    if (!this.#segment) return;
    await this.#segment.finish();
    this.#segment = undefined;
    this.#compactNewest();
  }

  /** Compaction covers the segment just finished, and any that an earlier shutdown had no time for. */
  #compactNewest(): void {
    const mayContinue = async () => Date.now() < this.#compactUntil && (await this.#lock?.isHeld()) === true;
    this.#compaction = this.#compaction
      .then(async () => {
        for (const name of (await listOwnSegments(this.#folder)).slice(-MUTABLE_SEGMENTS))
          await compactSegment(join(this.#folder, name), mayContinue).catch((error: unknown) => {
            if (errnoOf(error) && errnoOf(error) !== 'ENOENT')
              this.#warn(`${name} stays unpacked: ${diskCauseOf(error)}`);
          });
      })
      .catch(ignoreError);
  }

  async #sweepExpired(): Promise<void> {
    this.#sweptAt = Date.now();
    await enforceRetention(this.#folder, Date.now() - this.#retention * 1000).catch((error: unknown) => {
      if (!this.#fault) this.#warn(`expired segments could not be deleted: ${diskCauseOf(error)}`);
    });
  }

  async #fail(error: unknown): Promise<void> {
    await this.#segment?.abandon();
    this.#segment = undefined;
    // The recorder that holds the lock gets the same reports from the bus, or was given the folder for its own.
    if (error instanceof LockedError) [this.#queue, this.#queuedBytes] = [[], 0];
    this.#setFault(diskCauseOf(error));
  }

  #setFault(fault: string | undefined): void {
    if (fault !== this.#fault) this.#warn(fault ? `recording has stopped: ${fault}` : 'recording has resumed');
    this.#fault = fault;
    this.#hasDropped &&= fault !== undefined;
  }
}
