/** Users depend on the names that are pinned here. A name may be added, but never changed or removed. */
import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { URL_KEYS } from '../apps/client/src/url/keys.ts';
import { runCli, startServer } from '../apps/server/src/testing/cli.ts';
import { inRoot } from '../scripts/root.js';
import { COMMAND_FLAGS } from './testing/commands.ts';
import { readRepoFile } from './testing/manual.ts';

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
  source_up source_reports_total reports_total reports_dropped_total targets viewers viewers_dropped_total
  sent_bytes_total step_seconds step_latency_seconds steps_late_total step_interval_seconds thread_busy_ratio
  worker_crashes_total webhook_events_total`;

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
