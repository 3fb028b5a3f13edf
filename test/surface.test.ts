/** Users depend on the names that are pinned here. A name may be added, but never changed or removed. */
import { BUILT_IN_FIELDS } from '@datablock/core';
import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { URL_KEYS } from '../apps/client/src/url/keys.ts';
import { runCli, startServer } from '../apps/server/src/testing/cli.ts';
import { getJson, PATIENTLY, readEvents } from '../apps/server/src/testing/http.ts';
import { pushFleet } from '../e2e/testing/fleet.ts';
import { inRoot } from '../scripts/root.js';
import { COMMAND_FLAGS } from './testing/commands.ts';
import { readRepoFile } from './testing/manual.ts';
import { checkSource } from './testing/shell.ts';

const words = (text) => text.trim().split(/\s+/).sort();

const FUNCTIONS = 'labelTimeline minimizeOverlap labelRotation labelPanorama';
const TYPES = `
  Interval Timeline TimelineOptions TimelineLabeling
  OverlapSite OverlapOptions OverlapLabeling
  RotationSite RotationOptions RotationLabeling
  PanoramaSite PanoramaOptions PanoramaLabel PanoramaLabeling`;

// A flag that takes a value ends in =, and then in its choices and its default.
const DISPLAY = '--host=(127.0.0.1) --port=(8080) --token= --public --origin= --map-style= --profile= --data=';
const READING = `
  --format=ais|ais-json|aisstream|asterix|avr|beast|csv|geojson|google|gpx|gtfs-rt|igc|json|kml|mcap|mode-s|nmea|opensky|owntracks|parquet|readsb|readsb-trace|sbs|siri-vm|tcx|trips|uat|vatsim|vrs|xlsx|xml
  --kind=aircraft|vehicle|vessel --columns= --units= --date-order=dmy|mdy --encoding= --receiver=`;
const COMMANDS = {
  serve: `${DISPLAY} --record= --keep= --history= --expire= --ingest-token= --operator-token= --webhook= --nats=`,
  replay: `${DISPLAY} ${READING} --speed=(1) --from= --loop --expire=`,
  label: `${READING} --causal --center= --zoom= --size=(1920x1080) --from= --duration= --fps=(1)
    --mode=all|declutter(declutter) --symbols=avoid|cover(avoid) --label-size= --short-size= --lines --leader=(12) --max-labels=
    --follow= --heading-up --expire= --profile= --data=`,
  inspect: `${READING} --json --profile=`,
  convert: `${READING} --to=csv|geojson|mcap -o,--output= --profile=`,
  ingest: '--profile= --nats=',
  download: '--data= --mirror=',
};

const ROUTES = {
  '/': 'GET',
  '/ws': 'GET',
  '/api/targets': 'GET',
  '/api/targets/ID': 'PATCH',
  '/api/events': 'GET',
  '/api/reports': 'POST',
  '/api/osmand': 'GET, POST',
  '/healthz': 'GET',
  '/metrics': 'GET',
};
const METRICS = `
  source_up source_reports_total reports_total reports_dropped_total targets viewers viewers_dropped_total viewers_moved_total
  sent_bytes_total step_seconds step_latency_seconds steps_late_total step_interval_seconds thread_busy_ratio
  worker_crashes_total webhook_events_total`;

/** Each event also has a `type`, a `time` and an `id`. It is listed here by its type, and its `alert` or `rule`. */
const EVENTS = {
  edit: 'fields',
  'enter Milk is in': 'name lon lat rule',
  'leave Milk is in': 'name lon lat rule',
  'enter Overhead soon': 'name lon lat rule eta',
  'alert emergency': 'name lon lat alert emergency',
  'alert separation': 'name lon lat alert other eta range',
};

/** These are checked, and never opened. */
const SOURCES = `
  sim: push: adsb.lol:51,0,9 adsb.fi:51,0,9 airplanes.live:51,0,9 opensky: opensky:50,0,51,1 vatsim:51,0,9
  adsb.lol:51,0,9#every=5&server=http://127.0.0.1:1&header=a:PATH
  http://127.0.0.1:1/#every=5&header=a:PATH&query=b:PATH&kind=vessel&columns=id=a&units=speed=kt&date-order=dmy&encoding=utf-8
  beast+tcp://127.0.0.1:1#silence=5&receiver=51,0 udp://239.1.1.1:1#interface=127.0.0.1&sender=127.0.0.1`;

// A key with choices ends in =, and then in them. Each test of a field has the keys that `filter.where` has.
const PROFILE_KEYS = {
  '': '$schema version theme=dark|light|system',
  fields: 'title type=boolean|number|text column editable choices min max controls=heading|level|speed',
  labels: `name when lines short color priority
    symbol=aircraft|balloon|circle|diamond|glider|heavy|helicopter|jet|light|square|triangle|turboprop|vehicle|vessel`,
  layers: 'name file color width fill names visible',
  watch: 'name when inside ahead margin for within.center within.radius within.unit=km|m|mi|nm',
  view: 'center zoom bearing',
  units: 'altitude=fl|ft|m speed=km/h|kt|m/s|mph distance=km|mi|nm',
  display: 'textSize vectorMinutes historyDots trails=all|none|selected places rangeRings',
  filter: 'hide=aircraft|ground|old|vehicle|vessel floor ceiling where.min where.max where.unit where.prefix where.not',
  alerts: 'lateralNm verticalFt lookAheadS vesselRangeNm vesselLookAheadS',
};
const LABEL_FIELDS = `
  id kind name registration type category origin destination squawk status country military operator model
  altitude selectedAltitude speed verticalRate course heading trend emergency emergencyTag onGround coasting simulated
  lastHeard typeAndDestination`;

const KEYS = 'map mode k hide floor ceiling where select follow up time loop tower wall';

const ENTRIES = {
  labeler: {
    value: 'createLabeler',
    types: 'FrameLabeler FrameLabelerOptions LabelPoint PlacedLabel',
    members: `width height leader maxLabels mode place viewChanged setOptions nextFrameIn
      id x y w h vx vy short priority left top opacity`,
  },
  deck: {
    value: 'PlannedLabelLayer',
    types: 'PlannedLabelLayerProps LabelPlacement LabelBox',
    members: `data getId getPosition getText getPriority getSize getColor getDetailColor getLeaderColor
      getBackgroundColor getBorderColor fontFamily fontWeight leader maxLabels getPlacement onLabels object`,
  },
  maplibre: {
    value: 'PlannedLabels',
    types: 'PlannedLabelsOptions LabelFeature LabelBox',
    members: 'getText getPriority getColor fontSize fontFamily leader maxLabels onLabels setData featureAt object',
  },
};

test("the library's functions and types", async () => {
  const { exports } = JSON.parse(readRepoFile('package.json'));
  expect(Object.keys(exports)).toEqual(['.', './labeler', './deck', './maplibre']);
  expect(Object.keys(await import(inRoot(exports['.'].default))).sort()).toEqual(words(FUNCTIONS));
  const lists = readRepoFile(exports['.'].types).match(/(?<=^export (type )?\{)[^}]*/gm);
  expect(words(lists.join().replace(/\btype |,/g, ' '))).toEqual(words(`${FUNCTIONS} ${TYPES}`));
});

test.for(Object.entries(ENTRIES))(
  'the exports of datablock/%s, and the members of its types',
  async ([name, pinned]) => {
    const entry = JSON.parse(readRepoFile('package.json')).exports[`./${name}`];
    expect(Object.keys(await import(inRoot(entry.default)))).toEqual([pinned.value]);
    const folder = dirname(entry.types);
    const types = readdirSync(inRoot(folder))
      .map((file) => readRepoFile(`${folder}/${file}`))
      .join('\n');
    const declared = types.match(/(?<=^export (interface|type) )\w+|(?<=^ {4}(readonly )?)\w+(?=\??[:(])/gm);
    expect(declared).toEqual(expect.arrayContaining(words(`${pinned.types} ${pinned.members}`)));
    const manual = readRepoFile('docs/library.md');
    expect(words(pinned.members).filter((member) => !new RegExp(`\`[^\`\\n]*\\b${member}\\b`).test(manual))).toEqual(
      [],
    );
  },
);

test('the commands, their flags, and a variable for each flag', async () => {
  const listed = (await runCli(['--help'])).stdout.match(/(?<=^ {2})\w+(?= \[options\])/gm);
  for (const names of [listed, Object.keys(COMMAND_FLAGS)]) expect(names.sort()).toEqual(Object.keys(COMMANDS).sort());
  for (const [command, flags] of Object.entries(COMMAND_FLAGS)) {
    const written = flags.map(({ usage, choices = [], default: value }) =>
      [usage.replace(/ <.*/, '=').replace(' ', ''), choices.toSorted().join('|'), value && `(${value})`].join(''),
    );
    expect(written.sort(), command).toEqual(words(COMMANDS[command]));
    for (const { name, variable } of flags)
      expect(variable).toBe(`DATABLOCK_${name.slice(2).toUpperCase().replaceAll('-', '_')}`);
  }
});

test('the routes, their methods, and the metrics', async () => {
  const declared = readRepoFile('apps/server/src/http/routes.ts').match(/(?<=^ +')\/[^']*(?=':)/gm);
  expect(declared.sort()).toEqual(Object.keys(ROUTES).sort());

  const server = await startServer(['push:', '--ingest-token', 'the-senders-secret']);
  onTestFinished(async () => void (await server.stop()));
  for (const [route, methods] of Object.entries(ROUTES)) {
    const headers = { Authorization: 'Bearer the-senders-secret' };
    const answer = await fetch(new URL(route, server.url), { method: 'DELETE', headers });
    expect(answer.headers.get('allow'), route).toBe(methods);
    expect(readRepoFile('docs/routes.md')).toContain(` ${route}\``);
  }
  const metrics = await (await fetch(`${server.url}metrics`)).text();
  expect(metrics.match(/(?<=^# TYPE datablock_)\w+/gm).sort()).toEqual(words(METRICS));
});

test("the keys of the page's address", () => {
  expect(Object.keys(URL_KEYS).sort()).toEqual(words(KEYS));
});

test('the members of each event, and the properties of a target', async () => {
  const server = await startServer(['push:', '--profile', inRoot('test/fixtures/profile-1.json')]);
  onTestFinished(async () => void (await server.stop()));
  const events = await readEvents(server.url);
  const flight = (id, lon, course) => ({
    id,
    name: id,
    kind: 'aircraft',
    lon,
    lat: 50,
    altitude: 9000,
    speed: 200,
    course,
  });
  const stated = { country: 'DE', military: false, operator: 'Dairy', model: 'Tanker', registration: 'F-MI 1' };
  const van = { id: 'van', name: 'Van', lon: 8, lat: 50, load: 'milk', ...stated };
  await pushFleet(server.url, [van, flight('a', 8.8, 90), { ...flight('b', 9.2, 270), squawk: '7700' }]);
  expect((await fetch(`${server.url}api/targets/van`, { method: 'PATCH', body: '{"note": "late"}' })).status).toBe(204);

  const properties = async () => (await getJson(`${server.url}api/targets`)).features.find(({ id }) => id === 'van');
  await expect.poll(properties, PATIENTLY).toMatchObject({ properties: { ...stated, cargo: 'milk', note: 'late' } });
  await expect.poll(events, PATIENTLY).toContainEqual(expect.objectContaining({ type: 'enter', id: 'van' }));
  van.load = 'bread';

  const nameOf = ({ type, alert, rule }) => [type, alert ?? rule ?? []].flat().join(' ');
  const members = () => Object.fromEntries(events().map((event) => [nameOf(event), Object.keys(event).sort()]));
  const pinned = Object.entries(EVENTS).map(([name, own]) => [name, words(`type time id ${own}`)]);
  await expect.poll(members, PATIENTLY).toEqual(Object.fromEntries(pinned));
});

test.for(words(SOURCES))('the source %s', (source) => {
  expect(() => checkSource(source)).not.toThrow();
});

test("the profile's keys, and the fields of its labels", () => {
  function keysIn({ properties = {}, items, additionalProperties, anyOf = [], enum: choices }, path) {
    const inner = [
      ...Object.entries(properties).flatMap(([key, part]) => keysIn(part, path ? `${path}.${key}` : key)),
      ...[items, additionalProperties, anyOf].flat().flatMap((part) => (part ? keysIn(part, path) : [])),
    ].filter((key) => key !== path);
    return inner.length > 0 ? inner : [choices ? `${path}=${choices.toSorted().join('|')}` : path];
  }
  const pinned = Object.entries(PROFILE_KEYS).flatMap(([part, keys]) =>
    words(keys).map((key) => (part ? `${part}.${key}` : key)),
  );
  expect(keysIn(JSON.parse(readRepoFile('profile.schema.json')), '').sort()).toEqual(pinned.sort());
  expect(BUILT_IN_FIELDS.toSorted()).toEqual(words(LABEL_FIELDS));
});
