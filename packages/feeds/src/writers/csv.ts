import type { Fix } from '@datablock/core';
import { joinCell } from '../formats/csv/cells.ts';
import { OWN_FIELDS, OWN_NAMES } from '../table/own-columns.ts';
import type { Batches } from './fixes.ts';
import { linesOf } from './lines.ts';
import { exactIso } from './time.ts';

const PLACES = new Map<string, number>(OWN_FIELDS.map((field, place) => [field, place]));

/** The pieces of a CSV file that is safe to open in a spreadsheet, and reads back to the same fixes. */
export async function* writeCsv(batches: Batches<Fix>): AsyncGenerator<string> {
  yield `${OWN_NAMES.join()}\n`;
  for await (const lines of linesOf(batches, lineOf)) yield `${lines.join('\n')}\n`;
}

function lineOf(fix: Fix): string {
  const cells = new Array<string>(PLACES.size).fill('');
  // Asking a fix for the fields that it lacks would take longer than all the rest.
  for (const field in fix) {
    const [value, place] = [fix[field as keyof Fix], PLACES.get(field)];
    if (value === undefined || place === undefined) continue;
    cells[place] = field === 'time' ? exactIso(fix.time) : typeof value === 'string' ? joinCell(value) : `${value}`;
  }
  return cells.join();
}
