import { type Block, encodeBlock, isBlockComplete, type PackedBlock } from './block.ts';
import { RowGrouping, TextRuns } from './columns.ts';
import { maskOf, NUMBER_COLUMNS, TEXT_COLUMNS } from './format.ts';
import { NO_NUMBERS } from './numbers.ts';

/** The joiner gathers small blocks, as a `BlockCutter` gathers reports. */
export class BlockJoiner {
  #blocks: Block[] = [];
  #reports = 0;
  #since = 0;
  readonly #ids = new Set<string>();

  get isEmpty(): boolean {
    return this.#blocks.length === 0;
  }

  /** Adds a block whose last report is at `time`, and returns whether it is time to take the joined one. */
  add(block: Block, time: number): boolean {
    if (this.#blocks.push(block) === 1) this.#since = time;
    this.#reports += block.masks.length + block.edits.length;
    for (const id of block.ids) this.#ids.add(id);
    return isBlockComplete(this.#reports, this.#ids.size, time - this.#since);
  }

  take(): PackedBlock {
    const joined = encodeBlock(joinBlocks(this.#blocks));
    [this.#blocks, this.#reports] = [[], 0];
    this.#ids.clear();
    return joined;
  }
}

/** Returns one block with the reports of several. It works on their columns, which is far quicker than making reports. */
export function joinBlocks(blocks: Block[]): Block {
  if (blocks.length === 1) return blocks[0];
  const rows = blocks.reduce((sum, { masks }) => sum + masks.length, 0);
  const grouping = new RowGrouping(rows);
  const given = new Int32Array(rows);
  let row = 0;
  for (const { ids, counts, masks, numbers } of blocks) {
    given.set(masks, row);
    row += masks.length;
    for (let i = 0, at = 0; i < ids.length; i++)
      for (let n = 0, target = grouping.targetOf(ids[i]); n < counts[i]; n++) grouping.add(target, numbers[0][at++]);
  }
  const { ids, counts, order } = grouping.finish();
  const masks = new Int32Array(rows);
  for (row = 0; row < rows; row++) masks[row] = given[order[row]];
  return {
    ids,
    counts,
    masks,
    numbers: NUMBER_COLUMNS.map((_, column) => joinNumbers(blocks, column, masks, order)),
    texts: TEXT_COLUMNS.map((_, column) => joinTexts(blocks, column, masks, order)),
    edits: blocks.flatMap(({ edits }) => edits),
    position: blocks.findLast(({ position }) => position !== undefined)?.position,
  };
}

function joinNumbers(blocks: Block[], column: number, joinedMasks: Int32Array, order: Int32Array): Float64Array {
  if (blocks.every(({ numbers }) => numbers[column].length === 0)) return NO_NUMBERS;
  const bits = maskOf(NUMBER_COLUMNS[column].bit);
  const [byRow, joined] = [new Float64Array(order.length), new Float64Array(order.length)];
  let first = 0;
  for (const { masks, numbers } of blocks) {
    const values = numbers[column];
    if (values.length === masks.length) byRow.set(values, first);
    else for (let i = 0, index = 0; i < masks.length; i++) if (masks[i] & bits) byRow[first + i] = values[index++];
    first += masks.length;
  }
  let length = 0;
  for (let row = 0; row < order.length; row++) if (joinedMasks[row] & bits) joined[length++] = byRow[order[row]];
  return joined.subarray(0, length);
}

function joinTexts(blocks: Block[], column: number, joinedMasks: Int32Array, order: Int32Array) {
  const joined = new TextRuns();
  if (blocks.every(({ texts }) => texts[column].values.length === 0)) return joined.finish();
  const bits = maskOf(TEXT_COLUMNS[column].bit);
  const byRow = new Array<string>(order.length);
  let first = 0;
  for (const { masks, texts } of blocks) {
    const { values, runs } = texts[column];
    for (let i = 0, run = -1, left = 0; i < masks.length; i++) {
      if (!(masks[i] & bits)) continue;
      while (left === 0) left = runs[++run] ?? -1;
      left--;
      byRow[first + i] = values[run] ?? '';
    }
    first += masks.length;
  }
  for (let row = 0; row < order.length; row++) if (joinedMasks[row] & bits) joined.add(byRow[order[row]]);
  return joined.finish();
}
