import { KINDS } from '@datablock/core';
import { type ColumnField, type DecodeContext, type Decoder, type Format, InputError } from '../decoder/format.ts';
import { memberOf, noticing, readOwn } from '../table/own-values.ts';
import { isJsonObject, jsonList, jsonObject, type JsonObject, JsonSplitter, looksLikeJson } from '../input/json.ts';
import { ColumnSet, NATIVE_COLUMNS } from '../table/columns.ts';
import { RecordFlattener } from '../table/table.ts';
import { cellNumber, cellText } from '../values/cells.ts';
import { MIN_EPOCH_S } from '../values/time.ts';
import { GeometryCollector } from './geometry-collector.ts';

/** The GeoJSON that datablock writes starts with this text, by which the reader knows its columns. */
export const OWN_START = '{"type":"FeatureCollection","generator":"datablock"';

const GEOJSON =
  /"type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[\s*\{\s*"(geometry|properties)"|^\s*\{\s*"type"\s*:\s*"((Multi)?LineString|(Moving)?Point)"/;
/** GeoJSON has no standard for the times of a line's points, so programs use any of these properties. */
const TIMES = /^(coordTimes|times?|timestamps?|datetimes)$/i;

/** Point features are read as table rows, with their properties as columns. A line with timed points is a track. */
export const geojson: Format = {
  name: 'geojson',
  recognises: ({ text }) => looksLikeJson(text) && GEOJSON.test(text),
  decodeText: decodeFeatures,
};

function decodeFeatures(context: DecodeContext): Decoder<string> {
  const splitter = new JsonSplitter(context, (feature, line) => add(feature, line), {
    key: /"features"\s*:\s*$/,
    opened: (start) => {
      if (start.startsWith(OWN_START)) points ??= new RecordFlattener(context, NATIVE_COLUMNS);
    },
  });
  const geometries = new GeometryCollector(context);
  let points: RecordFlattener | undefined;

  function push(text: string) {
    splitter.push(text);
    if (context.now) points?.table.flush();
  }

  function end() {
    splitter.end();
    const table = points?.table;
    if (geometries.hasTracks && table?.untimed) context.notice(`left out points with no time: ${table.untimed}`);
    else table?.flush();
    geometries.end(table !== undefined);
  }

  function add(feature: JsonObject, line: number) {
    const geometry = 'coordinates' in feature ? feature : (feature.temporalGeometry ?? feature.geometry);
    if (!isJsonObject(geometry)) {
      const members = Array.isArray(feature.features) ? feature.features : featuresIn(feature);
      if (!members) return context.skip('a feature has no geometry', line);
      return members.filter(isJsonObject).forEach((one) => add(one, line));
    }
    const properties = propertiesOf(feature);
    const coordinates = jsonList(geometry.coordinates);

    if (geometry.type === 'Point') {
      const [lon, lat, altitude] = coordinates;
      const record: JsonObject = { ...properties, lat, lon };
      // A point's third coordinate is used as its altitude only if no property gives one.
      if (altitude !== undefined) record.height_m ??= altitude;
      (points ??= new RecordFlattener(context)).push(record, line);
    } else if (geometry.type === 'MovingPoint') {
      addLine({ datetimes: geometry.datetimes, ...properties }, coordinates.map(jsonList), line);
    } else if (/^(MultiPoint|(Multi)?LineString)$/.test(cellText(geometry.type))) {
      const positions = geometry.type === 'MultiLineString' ? coordinates.flat() : coordinates;
      addLine(properties, positions.map(jsonList), line);
    } else context.notice('features other than points and lines are left out');
  }

  function addLine(properties: JsonObject, positions: unknown[][], line: number) {
    if (positions.length > 0 && positions.every(([, y]) => Math.abs(cellNumber(y)) > 360)) {
      throw new InputError('its coordinates are not in degrees; convert them to WGS 84');
    }
    const members = [properties, properties.coordinateProperties]
      .filter(isJsonObject)
      .flatMap((o) => Object.entries(o));
    const times = jsonList(members.find(([key, value]) => TIMES.test(key) && Array.isArray(value))?.[1]).flat();
    const columns = new ColumnSet(Object.keys(properties), context.options);
    const text = (field: ColumnField) =>
      columns
        .candidates(field)
        .map(({ name }) => cellText(properties[name]))
        .find(Boolean);
    geometries.addLine(
      {
        id: text('id'),
        name: text('name'),
        kind: KINDS.find((kind) => kind === text('kind')) ?? context.options.kind ?? columns.kind(),
        own: readOwn(context.options.ownFields, memberOf(properties), noticing(context)),
      },
      positions.map(([lon, lat, altitude, measure], i) => ({
        lat: cellNumber(lat),
        lon: cellNumber(lon),
        altitude: cellNumber(altitude),
        time: times[i] ?? (cellNumber(measure) > MIN_EPOCH_S ? measure : undefined),
        line,
      })),
    );
  }
  return { push, end };
}

/** An envelope may have its list of features under any key, at any depth. */
function featuresIn(envelope: JsonObject): unknown[] | undefined {
  for (const value of Object.values(envelope)) {
    if (Array.isArray(value) && jsonObject(value[0]).type === 'Feature') return jsonList(value);
    const nested = isJsonObject(value) && featuresIn(value);
    if (nested) return nested;
  }
  return undefined;
}

/** A feature's own members, such as its `id` or a ship's `mmsi`, count as properties where those have no such value. */
function propertiesOf(feature: JsonObject): JsonObject {
  const properties = jsonObject(feature.properties);
  for (const key in feature) {
    if (key !== 'type' && key !== 'geometry_name' && typeof feature[key] !== 'object') properties[key] ??= feature[key];
  }
  return properties;
}
