export { type Block, packBlock, type PackedBlock, unpackBlock } from './block.ts';
export { readChunk, type SegmentFile } from './chunks.ts';
export * from './cutter.ts';
export * from './rows.ts';
export * from './segment-reader.ts';
export * from './segment-writer.ts';
export * from './summary.ts';
