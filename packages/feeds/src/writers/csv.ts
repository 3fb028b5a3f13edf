import { type Fix, REPORT_FIELDS } from '@datablock/core';
import { escapeCsvCell } from '../formats/csv/tokenizer.ts';
import { OWN_NAMES } from '../table/columns.ts';
import type { Batches } from './fixes.ts';
import { exactIso, linesOf } from './lines.ts';

const COLUMN_INDEX = new Map(Object.keys(REPORT_FIELDS).map((field, index) => [field, index]));

/** The CSV file comes in chunks. It is safe to open in a spreadsheet, and reads back to the same fixes. */
export async function* writeCsv(batches: Batches<Fix>): AsyncGenerator<string> {
  yield `${OWN_NAMES.join()}\n`;
  for await (const lines of linesOf(batches, lineOf)) yield `${lines.join('\n')}\n`;
}

function lineOf(fix: Fix): string {
  const cells = new Array<string>(COLUMN_INDEX.size).fill('');
  // The loop visits only the fields that the fix has, because looking up absent ones by name is slow.
  for (const field in fix) {
    const [value, index] = [fix[field as keyof Fix], COLUMN_INDEX.get(field)];
    if (value === undefined || index === undefined) continue;
    cells[index] =
      field === 'time' ? exactIso(fix.time) : typeof value === 'string' ? escapeCsvCell(value) : `${value}`;
  }
  return cells.join();
}
