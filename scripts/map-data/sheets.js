// Land and borders. Here a line is a list of [lon, lat] in whole units.
import { feature, mesh } from 'topojson-client';
import { load, toUnits } from './source.js';

const TURN = toUnits(360);
/** These are the bounds of Web Mercator's square world. */
const WORLD = [-180, -85.051, 180, 85.051].map(toUnits);
/** A sheet with this many points is triangulated without holding up the page. */
const MAX_POINTS_IN_TILE = 16_000;

/** The source is on a sphere. This lets longitude run on past the antimeridian, starting near `lon`. */
function unwrap(line, lon = 0) {
  return line.map((point) => {
    lon = toUnits(point[0]) + TURN * Math.round((lon - toUnits(point[0])) / TURN);
    return [lon, toUnits(point[1])];
  });
}

/** The polygon on the plane, and a turn to either side, so that what lies past one edge comes in at the other. */
function flatten([outer, ...holes]) {
  const ring = unwrap(outer);
  const [first, last] = [ring[0], ring.at(-1)];
  // Antarctica's coast goes right round the world, and is closed by way of the pole.
  if (first[0] !== last[0]) ring.push([last[0], toUnits(-90)], [first[0], toUnits(-90)], first);
  const lons = ring.map(([lon]) => lon).sort((a, b) => a - b);
  const rings = [ring, ...holes.map((hole) => unwrap(hole, (lons[0] + lons.at(-1)) / 2))];
  return [-TURN, 0, TURN].map((shift) => rings.map((line) => line.map(([lon, lat]) => [lon + shift, lat])));
}

/** The runs of a line that lie inside one side (0 to 3: west, south, east, north) at `limit`. */
function runsInside(line, side, limit) {
  const axis = side % 2;
  const inside = (point) => (side < 2 ? point[axis] >= limit : point[axis] <= limit);
  const runs = [[]];
  line.forEach((point, index) => {
    const before = line[index - 1];
    if (before && inside(before) !== inside(point)) {
      const share = (limit - before[axis]) / (point[axis] - before[axis]);
      if (inside(point)) runs.push([]);
      runs.at(-1).push(before.map((from, i) => Math.round(from + share * (point[i] - from))));
    }
    if (inside(point)) runs.at(-1).push(point);
  });
  return runs;
}

function hasArea(ring) {
  return ring.reduce((sum, [x, y], i) => sum + (x - ring.at(i - 1)[0]) * (y + ring.at(i - 1)[1]), 0) !== 0;
}

/** Sutherland-Hodgman: a ring's runs are joined along the cut. */
function clipPolygon(polygon, side, limit) {
  const rings = polygon.map((ring) => runsInside(ring, side, limit).flat());
  return hasArea(rings[0]) ? [rings.filter(hasArea).map((ring) => [...ring, ring[0]])] : [];
}

function clip({ bounds, land, borders }, side, limit) {
  return {
    bounds: bounds.with(side, limit),
    land: land.flatMap((polygon) => clipPolygon(polygon, side, limit)),
    borders: borders.flatMap((line) => runsInside(line, side, limit)).filter((line) => line.length > 1),
  };
}

export function worldSheet(scale) {
  const atlas = load(`world-atlas/countries-${scale}.json`);
  const land = feature(atlas, atlas.objects.land).features[0].geometry.coordinates.flatMap(flatten);
  const borders = mesh(atlas, atlas.objects.countries, (a, b) => a !== b).coordinates.map((line) => unwrap(line));
  return WORLD.reduce((sheet, limit, side) => clip(sheet, side, limit), { bounds: WORLD, land, borders });
}

/** Halves a sheet across its longer side until each part is small. */
export function splitIntoTiles(sheet) {
  const points = [...sheet.land.flat(), ...sheet.borders].reduce((sum, line) => sum + line.length, 0);
  if (points <= MAX_POINTS_IN_TILE) return [sheet];
  const [west, south, east, north] = sheet.bounds;
  const axis = east - west > north - south ? 0 : 1;
  const middle = Math.round((sheet.bounds[axis] + sheet.bounds[axis + 2]) / 2);
  return [clip(sheet, axis + 2, middle), clip(sheet, axis, middle)].flatMap(splitIntoTiles);
}

function encodeLine(line) {
  const steps = line.map(([lon, lat], i) => (i ? [lon - line[i - 1][0], lat - line[i - 1][1]] : [lon, lat]));
  return steps.filter(([east, north], i) => i === 0 || east || north).flat();
}

export function encodeSheet({ bounds, land, borders }) {
  return { bounds, land: land.map((polygon) => polygon.map(encodeLine)), borders: borders.map(encodeLine) };
}
