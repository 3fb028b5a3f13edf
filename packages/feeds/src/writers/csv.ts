import type { Fix } from '@datablock/core';
import { joinCell } from '../formats/csv/cells.ts';
import { OWN_FIELDS, OWN_NAMES } from '../table/own-columns.ts';
import { exactIso } from './time.ts';

/** The lines of a CSV file that is safe to open in a spreadsheet, and reads back to the same fixes. */
export function* writeCsv(fixes: Iterable<Fix>): Generator<string> {
  yield `${OWN_NAMES.join()}\n`;
  const fields = OWN_FIELDS.slice(1);
  for (const fix of fixes) {
    let line = exactIso(fix.time);
    for (const field of fields) {
      const value = fix[field];
      line += `,${typeof value === 'string' ? joinCell(value) : (value ?? '')}`;
    }
    yield `${line}\n`;
  }
}
