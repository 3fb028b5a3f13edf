import type { Fix } from '@datablock/core';
import { OWN_START } from '../formats/geojson/geojson.ts';
import { OWN_COLUMNS, OWN_FIELDS } from '../table/own-columns.ts';
import { exactIso } from './time.ts';

/** The pieces of a FeatureCollection with a point for each fix, which reads back to the same fixes. */
export function* writeGeoJson(fixes: Iterable<Fix>): Generator<string> {
  yield `${OWN_START},"features":[`;
  const fields = OWN_FIELDS.filter((field) => !['time', 'lat', 'lon'].includes(field));
  let separator = '';
  for (const fix of fixes) {
    const properties: Record<string, unknown> = { time: exactIso(fix.time) };
    for (const field of fields) if (fix[field] !== undefined) properties[OWN_COLUMNS[field]] = fix[field];
    const coordinates = fix.altitude === undefined ? [fix.lon, fix.lat] : [fix.lon, fix.lat, fix.altitude];
    yield `${separator}\n${JSON.stringify({ type: 'Feature', geometry: { type: 'Point', coordinates }, properties })}`;
    separator = ',';
  }
  yield '\n]}\n';
}
