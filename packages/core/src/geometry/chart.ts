import { compassDegrees, destination, type LonLat, rangeAndBearing } from './mercator.ts';

/** A runway's end is named by its number, such as `27L`. */
export interface Runway {
  ends: { name: string; position: LonLat }[];
  /** The width is in metres. */
  width: number;
}

/** Returns a runway's corners, in order around it. */
export function cornersOf({ ends: [a, b], width }: Runway): LonLat[] {
  const side = (from: LonLat, to: LonLat) =>
    [-90, 90].map((turn) => destination(from, rangeAndBearing(from, to).bearing + turn, width / 2));
  return [...side(a.position, b.position), ...side(b.position, a.position)];
}

export interface Navaid {
  name: string;
  kind: 'vor' | 'ndb' | 'dme';
  position: LonLat;
}

/** A chart holds the runways and navaids of some area. */
export interface Chart {
  runways: Runway[];
  navaids: Navaid[];
}

/** A receiver's outline joins the furthest fixes that it has heard in each direction. */
export interface ReceiverCoverage {
  site: LonLat | undefined;
  outline: LonLat[];
}

/** The page asks for the chart in square cells, whose side is this many degrees. */
export const CHART_CELL_DEGREES = 5;

/** Returns the name of the cell that holds a place, as its column and row: `35,28`. */
export function chartCellOf([lon, lat]: LonLat): string {
  const column = Math.floor(compassDegrees(lon + 180) / CHART_CELL_DEGREES);
  return `${column},${Math.floor((lat + 90) / CHART_CELL_DEGREES)}`;
}
