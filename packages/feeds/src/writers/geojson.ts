import type { Fix } from '@datablock/core';
import { OWN_START } from '../formats/geojson/geojson.ts';
import { OWN_COLUMNS, OWN_FIELDS } from '../table/own-columns.ts';
import type { Batches } from './fixes.ts';
import { linesOf } from './lines.ts';
import { exactIso } from './time.ts';

const FIELDS = OWN_FIELDS.filter((field) => !['time', 'lat', 'lon'].includes(field));

/** The pieces of a FeatureCollection with a point for each fix, which reads back to the same fixes. */
export async function* writeGeoJson(batches: Batches<Fix>): AsyncGenerator<string> {
  yield `${OWN_START},"features":[`;
  let count = 0;
  for await (const lines of linesOf(batches, featureOf)) yield `${count++ ? ',' : ''}\n${lines.join(',\n')}`;
  yield '\n]}\n';
}

function featureOf(fix: Fix): string {
  const properties: Record<string, unknown> = { time: exactIso(fix.time) };
  for (const field of FIELDS) if (fix[field] !== undefined) properties[OWN_COLUMNS[field]] = fix[field];
  const coordinates = fix.altitude === undefined ? [fix.lon, fix.lat] : [fix.lon, fix.lat, fix.altitude];
  return JSON.stringify({ type: 'Feature', geometry: { type: 'Point', coordinates }, properties });
}
