import { clamp, type Report } from '@datablock/core';
import { MAX_IN_BLOCK, packBlock, type PackedBlock } from '@datablock/history';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { diskCauseOf, errnoOf, ignoreError } from '../errors.ts';
import { ActiveSegment } from './active-segment.ts';
import { FolderLock, LockedError } from './lock.ts';
import { compactSegment, enforceRetention, listOwnSegments } from './maintenance.ts';
import { MUTABLE_SEGMENTS } from './segment-file.ts';

/** A kill loses what came since the last write. */
const WRITE_EVERY_MS = 500;
/** A segment lasts this long, or this share of the time that it is kept if that is less. */
const SEGMENT = { seconds: 600, shareOfKeep: 0.25 };
/** What waits for a disk that fails. Beyond it, the oldest is dropped. */
const MAX_WAITING_BYTES = 64 * 2 ** 20;
/** What a waiting block costs beyond its bytes. */
const BLOCK_BYTES = 1000;
/** How long a shutdown waits for packing. The next start takes up what is left. */
const LAST_PACKING_MS = 3000;
/** Expired segments are looked for this many times in a segment's time. */
const SWEEPS = 10;

interface RecorderOptions {
  /** Seconds after which a segment is deleted. */
  keep?: number;
  warn: (text: string) => void;
}

/** Keeps every report in a folder. No fault of the disk reaches its caller: it says so, waits, and goes on. */
export class Recorder {
  readonly #folder: string;
  readonly #keep: number;
  readonly #warn: (text: string) => void;
  #lock: FolderLock | undefined;
  #journal: ActiveSegment | undefined;
  #fresh: { reports: Report[]; position?: string } = { reports: [] };
  #waiting: PackedBlock[] = [];
  #waitingBytes = 0;
  #hasDropped = false;
  #fault: string | undefined;
  #timer: NodeJS.Timeout | undefined;
  #writing: Promise<void> | undefined;
  #packing = Promise.resolve();
  #packUntil = Infinity;
  #sweptAt = -Infinity;

  private constructor(folder: string, { keep = Infinity, warn }: RecorderOptions) {
    this.#folder = folder;
    this.#keep = keep;
    this.#warn = (text) => warn(`${folder}: ${text}`);
  }

  /** Rejects if the path is no folder, or another recorder has it. */
  static async open(folder: string, options: RecorderOptions): Promise<Recorder> {
    const recorder = new Recorder(folder, options);
    await recorder.#holdFolder().catch((error: unknown) => {
      if (error instanceof LockedError || ['EEXIST', 'ENOTDIR'].includes(errnoOf(error) ?? ''))
        throw new Error(`cannot record into ${folder}: ${diskCauseOf(error)}`);
      recorder.#setFault(diskCauseOf(error));
    });
    recorder.#timer = setInterval(() => void recorder.#writeOnce(), WRITE_EVERY_MS);
    return recorder;
  }

  /** A sentence for viewers, who are not told the path. */
  get problem(): string | undefined {
    const loss = this.#hasDropped ? ' Reports are being lost.' : '';
    return this.#fault && `Recording has stopped: ${this.#fault}.${loss}`;
  }

  /** A batch and its place on the bus always go into the same block. */
  add(reports: readonly Report[], position?: string): void {
    for (const report of reports) this.#fresh.reports.push(report);
    this.#fresh.position = position ?? this.#fresh.position;
    if (this.#fresh.reports.length < MAX_IN_BLOCK) return;
    this.#packFresh();
    if (!this.#fault) void this.#writeOnce();
  }

  /** Rejects if any report could not be written. */
  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#writing;
    await this.#writeOnce();
    // A fault may be that of one file, such as a limit on its size.
    if (this.#fault) await this.#writeOnce();
    await this.#finishJournal().catch((error: unknown) => this.#fail(error));
    this.#packUntil = Date.now() + LAST_PACKING_MS;
    await this.#packing;
    await this.#lock?.release();
    if (this.#waiting.length > 0) throw new Error(`${this.#folder}: the last reports are not recorded: ${this.#fault}`);
  }

  get #segmentMs(): number {
    return 1000 * clamp(this.#keep * SEGMENT.shareOfKeep, 1, SEGMENT.seconds);
  }

  #packFresh(): void {
    const { reports, position } = this.#fresh;
    if (reports.length === 0) return;
    this.#fresh = { reports: [] };
    const block = packBlock(reports, { position });
    this.#waiting.push(block);
    this.#waitingBytes += block.bytes.length + BLOCK_BYTES;
    while (this.#fault && this.#waitingBytes > MAX_WAITING_BYTES) {
      this.#takeWaiting(this.#waiting[0]);
      if (!this.#hasDropped) this.#warn('too much waits to be recorded, so the oldest reports are being lost');
      this.#hasDropped = true;
    }
  }

  #takeWaiting(block: PackedBlock): void {
    if (this.#waiting[0] !== block) return;
    this.#waiting.shift();
    this.#waitingBytes -= block.bytes.length + BLOCK_BYTES;
  }

  #writeOnce(): Promise<void> {
    // Packing goes on while a write hangs, so that what waits is small.
    this.#packFresh();
    return (this.#writing ??= this.#write()
      .catch((error: unknown) => this.#fail(error))
      .finally(() => (this.#writing = undefined)));
  }

  async #write(): Promise<void> {
    // Before the lock too, which needs room on the disk.
    if (this.#keep < Infinity && Math.abs(Date.now() - this.#sweptAt) >= this.#segmentMs / SWEEPS) await this.#sweep();
    await this.#holdFolder();
    if (this.#journal && !(await this.#journal.isInPlace())) throw new Error('its segment was moved or deleted');
    if (this.#journal && Math.abs(Date.now() - this.#journal.begun) >= this.#segmentMs) await this.#finishJournal();
    if (this.#waiting.length === 0) return this.#setFault(undefined);
    const journal = (this.#journal ??= await ActiveSegment.begin(this.#folder));
    for (let block; (block = this.#waiting.at(0)); this.#takeWaiting(block)) await journal.append(block);
    journal.sync();
    this.#setFault(undefined);
  }

  async #holdFolder(): Promise<void> {
    if (await this.#lock?.isHeld()) return;
    await this.#lock?.release();
    this.#lock = undefined;
    if (this.#journal) throw new Error('its folder was moved, or taken over');
    await mkdir(this.#folder, { recursive: true });
    this.#lock = await FolderLock.take(this.#folder);
    this.#packNewest();
  }

  async #finishJournal(): Promise<void> {
    if (!this.#journal) return;
    await this.#journal.finish();
    this.#journal = undefined;
    this.#packNewest();
  }

  /** Packs the segment just finished, and any that a shutdown left no time for. */
  #packNewest(): void {
    const mayGoOn = async () => Date.now() < this.#packUntil && (await this.#lock?.isHeld()) === true;
    this.#packing = this.#packing
      .then(async () => {
        for (const name of (await listOwnSegments(this.#folder)).slice(-MUTABLE_SEGMENTS))
          await compactSegment(join(this.#folder, name), mayGoOn).catch((error: unknown) => {
            if (errnoOf(error) && errnoOf(error) !== 'ENOENT')
              this.#warn(`${name} stays unpacked: ${diskCauseOf(error)}`);
          });
      })
      .catch(ignoreError);
  }

  async #sweep(): Promise<void> {
    this.#sweptAt = Date.now();
    await enforceRetention(this.#folder, Date.now() - this.#keep * 1000).catch((error: unknown) => {
      if (!this.#fault) this.#warn(`expired segments could not be deleted: ${diskCauseOf(error)}`);
    });
  }

  async #fail(error: unknown): Promise<void> {
    await this.#journal?.abandon();
    this.#journal = undefined;
    // The other recorder has the same reports from the bus, or has been given the folder for its own.
    if (error instanceof LockedError) [this.#waiting, this.#waitingBytes] = [[], 0];
    this.#setFault(diskCauseOf(error));
  }

  #setFault(fault: string | undefined): void {
    if (fault !== this.#fault) this.#warn(fault ? `recording has stopped: ${fault}` : 'recording has resumed');
    this.#fault = fault;
    this.#hasDropped &&= fault !== undefined;
  }
}
