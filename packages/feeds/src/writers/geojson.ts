import { fieldsWhere, type Fix, REPORT_FIELDS } from '@datablock/core';
import { OWN_START } from '../formats/geojson.ts';
import type { Batches } from './fixes.ts';
import { exactIso, linesOf } from './lines.ts';

const PROPERTIES = ['id' as const, ...fieldsWhere(({ group }) => group !== 'key')];

/** The FeatureCollection comes in chunks. It has a point for each fix, and reads back to the same fixes. */
export async function* writeGeoJson(batches: Batches<Fix>, ownNames: Iterable<string> = []): AsyncGenerator<string> {
  yield `${OWN_START},"features":[`;
  let count = 0;
  for await (const lines of linesOf(batches, (fix) => featureOf(fix, ownNames)))
    yield `${count++ ? ',' : ''}\n${lines.join(',\n')}`;
  yield '\n]}\n';
}

function featureOf(fix: Fix, ownNames: Iterable<string>): string {
  const properties: Record<string, unknown> = { time: exactIso(fix.time) };
  for (const field of PROPERTIES) if (fix[field] !== undefined) properties[REPORT_FIELDS[field].column] = fix[field];
  // A field that has been cleared is null, since one that is left out would keep its value when the file is read.
  for (const name of ownNames) properties[name] = fix.own?.[name] ?? null;
  const coordinates = fix.altitude === undefined ? [fix.lon, fix.lat] : [fix.lon, fix.lat, fix.altitude];
  return JSON.stringify({ type: 'Feature', geometry: { type: 'Point', coordinates }, properties });
}
