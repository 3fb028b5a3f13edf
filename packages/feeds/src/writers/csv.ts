import type { Fix } from '@datablock/core';
import { joinCell } from '../formats/csv/cells.ts';
import { OWN_FIELDS, OWN_NAMES } from '../table/own-columns.ts';
import type { Batches } from './fixes.ts';
import { exactIso } from './time.ts';

const FIELDS = OWN_FIELDS.slice(1);

/** The pieces of a CSV file that is safe to open in a spreadsheet, and reads back to the same fixes. */
export async function* writeCsv(batches: Batches<Fix>): AsyncGenerator<string> {
  yield `${OWN_NAMES.join()}\n`;
  for await (const fixes of batches) yield fixes.map(lineOf).join('');
}

function lineOf(fix: Fix): string {
  let line = exactIso(fix.time);
  for (const field of FIELDS) {
    const value = fix[field];
    line += value === undefined ? ',' : `,${typeof value === 'string' ? joinCell(value) : value}`;
  }
  return `${line}\n`;
}
