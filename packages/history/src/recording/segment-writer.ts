import { REPORT_FIELDS } from '@datablock/core';
import { SCHEMA } from '@datablock/proto/generated/recording-schema.js';
import { datablock } from '@datablock/proto/generated/recording.js';
import { McapWriter } from '@mcap/core';
import type { PackedBlock } from './block.ts';
import { FORMAT_VERSION, INDEX_NAME, MESSAGE_INDEX_BYTES, OWN_NAME } from './format.ts';
import { packNumbers } from './numbers.ts';
import type { ChunkEntry } from './segment-reader.ts';
import { mergeSummaries, type ReportSummary } from './summary.ts';

/** The writer makes one MCAP segment. Each call returns the next bytes, and the file is readable after any call. */
export class SegmentWriter {
  readonly chunks: ChunkEntry[] = [];
  readonly #mcap: McapWriter;
  readonly #summaries: ReportSummary[] = [];
  #output: Uint8Array[] = [];
  #size = 0;
  #channelId: number | undefined;
  #position: string | undefined;

  constructor(zstd: (bytes: Uint8Array) => Uint8Array) {
    this.#mcap = new McapWriter({
      writable: {
        position: () => BigInt(this.#size),
        write: (bytes) => {
          this.#output.push(bytes.slice());
          this.#size += bytes.length;
          return Promise.resolve();
        },
      },
      // The smallest chunk size makes every block a chunk of its own.
      chunkSize: 1,
      compressChunk: (bytes) => ({ compression: 'zstd', compressedData: zstd(bytes) }),
    });
  }

  async add({ bytes, summary, position }: PackedBlock): Promise<Uint8Array> {
    const channelId = (this.#channelId ??= await this.#begin());
    // MCAP has no times before 1970.
    const time = BigInt(Math.max(Math.round(summary.start * 1000), 0)) * 1_000_000n;
    const sequence = this.#summaries.push(summary);
    const offset = this.#size;
    await this.#mcap.addMessage({ channelId, sequence, logTime: time, publishTime: time, data: bytes });
    const length = this.#size - offset - MESSAGE_INDEX_BYTES;
    this.chunks.push({ offset, length, start: summary.start, end: summary.end });
    this.#position = position ?? this.#position;
    return this.#takeOutput();
  }

  async finish({ loose = false, position = this.#position } = {}): Promise<Uint8Array> {
    this.#channelId ??= await this.#begin();
    const { periods, fixes, firstFix, lastFix, bounds } = mergeSummaries(this.#summaries);
    const pack = (values: number[]) => packNumbers(values, REPORT_FIELDS.time, true);
    const data = datablock.Index.encode({
      starts: pack(this.#summaries.map(({ start }) => start)),
      ends: pack(this.#summaries.map(({ end }) => end)),
      periods: pack([...periods]),
      fixes: [...fixes],
      fixTimes: bounds && [firstFix, lastFix],
      bounds,
      position,
      loose,
    }).finish();
    const mediaType = 'application/protobuf';
    await this.#mcap.addAttachment({ name: INDEX_NAME, mediaType, logTime: 0n, createTime: 0n, data });
    await this.#mcap.end();
    return this.#takeOutput();
  }

  async #begin(): Promise<number> {
    const mcap = this.#mcap;
    await mcap.start({ profile: '', library: OWN_NAME });
    await mcap.addMetadata({ name: OWN_NAME, metadata: new Map([['version', String(FORMAT_VERSION)]]) });
    const schema = { name: 'datablock.Block', encoding: 'protobuf', data: Uint8Array.from(SCHEMA) };
    const schemaId = await mcap.registerSchema(schema);
    return mcap.registerChannel({ topic: 'reports', schemaId, messageEncoding: 'protobuf', metadata: new Map() });
  }

  #takeOutput(): Uint8Array {
    const whole = new Uint8Array(this.#output.reduce((size, part) => size + part.length, 0));
    this.#output.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
    this.#output = [];
    return whole;
  }
}
