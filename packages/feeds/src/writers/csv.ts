import { type Fix, type OwnValue, REPORT_FIELDS } from '@datablock/core';
import { escapeCsvCell } from '../formats/csv/tokenizer.ts';
import { NATIVE_COLUMNS } from '../table/columns.ts';
import type { Batches } from './fixes.ts';
import { exactIso, linesOf } from './lines.ts';

const COLUMN_INDEX = new Map(Object.keys(REPORT_FIELDS).map((field, index) => [field, index]));

/**
 * The CSV file comes in chunks. It is safe to open in a spreadsheet, and reads back to the same fixes. Own fields
 * follow the usual columns, and their names must be known by the first batch.
 */
export async function* writeCsv(batches: Batches<Fix>, ownNames: Iterable<string> = []): AsyncGenerator<string> {
  const header = () => `${[...NATIVE_COLUMNS, ...ownNames].join()}\n`;
  let isFirst = true;
  for await (const lines of linesOf(batches, (fix) => lineOf(fix, ownNames))) {
    if (isFirst) yield header();
    isFirst = false;
    yield `${lines.join('\n')}\n`;
  }
  if (isFirst) yield header();
}

const cellOf = (value: OwnValue) => (typeof value === 'string' ? escapeCsvCell(value) : `${value}`);

function lineOf(fix: Fix, ownNames: Iterable<string>): string {
  const cells = new Array<string>(COLUMN_INDEX.size).fill('');
  // The loop visits only the fields that the fix has, because looking up absent ones by name is slow.
  for (const field in fix) {
    const [value, index] = [fix[field as keyof Fix], COLUMN_INDEX.get(field)];
    if (value === undefined || index === undefined) continue;
    cells[index] = field === 'time' ? exactIso(fix.time) : cellOf(value as OwnValue);
  }
  for (const name of ownNames) cells.push(cellOf(fix.own?.[name] ?? ''));
  return cells.join();
}
