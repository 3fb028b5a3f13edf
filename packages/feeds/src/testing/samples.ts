import { parquetWriteBuffer } from 'hyparquet-writer';

/** The sample of every format holds the same two fixes. */
export const TIMES = ['2024-03-25T23:59:50Z', '2024-03-26T00:00:10Z'];
export const FIXES = TIMES.map((time, i) => ({
  time: Date.parse(time) / 1000,
  lat: 51.5 + i / 4,
  lon: -0.25,
  altitude: 304.8,
}));

const each = (write) => FIXES.map((fix, i) => write({ ...fix, iso: TIMES[i] }));
export const feature = (type, coordinates, properties) => ({
  type: 'Feature',
  geometry: { type, coordinates },
  properties,
});
export const collection = (...features) => JSON.stringify({ type: 'FeatureCollection', features, bbox: [0, 0, 1, 1] });

export const TRACK_POINTS = each(
  ({ lat, iso }) => `<trkpt lon="-0.25" lat="${lat}"><ele>304.8</ele><time>${iso}</time></trkpt>`,
).join('\n');
export const gpxOf = (...parts) => `<?xml version="1.0"?>\n<gpx version="1.1">${parts.join('\n')}</gpx>`;
export const kmlOf = (...marks) =>
  `<kml><Document>${marks.map((mark) => `<Placemark>${mark}</Placemark>`).join('\n')}</Document></kml>`;

export function parquetOf(columns, options = {}) {
  const columnData = Object.entries(columns).map(([name, data]) => ({ name, data }));
  return new Uint8Array(parquetWriteBuffer({ columnData, ...options }));
}

export const SAMPLES = {
  csv: ['time,id,lat,lon,alt_ft', ...each(({ lat, iso }) => `${iso},abc123,${lat},-0.25,"1000"`)].join('\n'),
  json: JSON.stringify(
    each(({ lat, time }) => ({ ID: 'abc123', ts: time * 1000, gps: { Latitude: lat, lng: -0.25, alt_m: 304.8 } })),
  ),
  xml: `<fleet><bus id="abc123">${each(({ lat, iso }) => `<fix time="${iso}"><lat>${lat}</lat><lon>-0.25</lon><alt_m>304.8</alt_m></fix>`).join('')}</bus></fleet>`,
  geojson: collection(
    feature(
      'LineString',
      each(({ lat }) => [-0.25, lat, 304.8]),
      { name: 'abc123', coordTimes: TIMES },
    ),
  ),
  gpx: gpxOf(`<trk><name>abc123</name><trkseg>${TRACK_POINTS}</trkseg></trk>`),
  kml: kmlOf(
    `<name>abc123</name><gx:Track>${each(({ iso }) => `<when>${iso}</when>`).join('')}${each(({ lat }) => `<gx:coord>-0.25 ${lat} 304.8</gx:coord>`).join('')}</gx:Track>`,
  ),
  tcx: `<TrainingCenterDatabase><Courses><Course><Name>abc123</Name><Track>${each(({ lat, iso }) => `<Trackpoint><Time>${iso}</Time><Position><LatitudeDegrees>${lat}</LatitudeDegrees><LongitudeDegrees>-0.25</LongitudeDegrees></Position><AltitudeMeters>304.8</AltitudeMeters></Trackpoint>`).join('\n')}</Track></Course></Courses></TrainingCenterDatabase>`,
  trips: JSON.stringify([{ id: 'abc123', path: each(({ lat }) => [-0.25, lat, 304.8]), timestamps: TIMES }]),
  igc: 'AXXX001\r\nHFDTEDATE:250324,01\r\nHFGIDGLIDERID:abc123\r\nB2359505130000N00015000WA0030500350\r\nB0000105145000N00015000WA0030500350\r\n',
  'readsb-trace': JSON.stringify({
    icao: 'abc123',
    timestamp: FIXES[0].time,
    trace: each(({ lat, time }) => [time - FIXES[0].time, lat, -0.25, 1000, null, null, 0, null, null]),
  }),
  parquet: parquetOf(
    {
      flight_id: each(() => 'abc123'),
      time: each(({ iso }) => new Date(iso)),
      latitude: each(({ lat }) => lat),
      longitude: each(() => -0.25),
      fuel: [0.5, 0.25],
      altitude_ft: [1000, 1000],
    },
    { rowGroupSize: 1 },
  ),
};
