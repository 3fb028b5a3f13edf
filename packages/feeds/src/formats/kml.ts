import type { Format } from '../decoder/format.ts';
import { hasXmlRoot, parseXml } from '../input/xml.ts';
import { cellNumber } from '../values/cells.ts';
import { GeometryCollector, type TrackPoint } from './geometry-collector.ts';

interface Placemark {
  name?: string;
  time?: string;
  waypoint?: TrackPoint;
  /** `track` has the points of the placemark's `gx:Track` elements, and `path` those of its LineStrings. */
  track: TrackPoint[];
  path: TrackPoint[];
}

/** This format reads KML, in which each placemark with a `gx:Track` is a target. */
export const kml: Format = {
  name: 'kml',
  recognises: ({ text }) => hasXmlRoot(text, 'kml'),
  decodeText(context) {
    const geometries = new GeometryCollector(context);
    let placemark: Placemark = { track: [], path: [] };
    let whens: string[] = [];
    let coords: (TrackPoint | undefined)[] = [];

    return parseXml(context, {
      open({ name }) {
        if (name === 'placemark') placemark = { track: [], path: [] };
        if (name === 'track') [whens, coords] = [[], []];
      },
      close({ name, parent, line }, text) {
        switch (`${parent?.name} ${name}`) {
          case 'placemark name':
            return (placemark.name = text);
          case 'timestamp when':
          case 'timespan begin':
            return parent?.parent?.name === 'placemark' && (placemark.time = text);
          case 'track when':
            return whens.push(text);
          case 'track coord':
            // An empty `gx:coord` stands for a missing fix.
            return coords.push(text ? pointOf(text, line) : undefined);
          case 'point coordinates':
            return (placemark.waypoint = pointOf(text, line));
          case 'linestring coordinates':
            for (const tuple of text.replace(/,\s+/g, ',').match(/\S+/g) ?? [])
              placemark.path.push(pointOf(tuple, line));
        }
        if (name === 'track') coords.forEach((point, i) => point && placemark.track.push({ ...point, time: whens[i] }));
        if (name !== 'placemark') return;
        if (placemark.track.length > 0 || !placemark.waypoint) {
          geometries.addLine({ name: placemark.name }, placemark.track.length > 0 ? placemark.track : placemark.path);
        } else geometries.addWaypoint(placemark.name, { ...placemark.waypoint, time: placemark.time });
      },
      end: () => geometries.end(),
    });
  },
};

function pointOf(tuple: string, line: number): TrackPoint {
  const [lon, lat, altitude] = tuple.split(/[\s,]+/, 3);
  return { lat: cellNumber(lat), lon: cellNumber(lon), altitude: cellNumber(altitude), line };
}
