import type { Format } from '../decoder/format.ts';
import { hasXmlRoot, parseXml } from '../input/xml.ts';
import { cellNumber } from '../values/cells.ts';
import { parseUnit, UNITS } from '../values/units.ts';
import { GeometryCollector, type TrackPoint } from './geometry-collector.ts';

const MAX_DESCRIPTION_LENGTH = 2000;

interface Placemark {
  name?: string;
  time?: string;
  waypoint?: TrackPoint;
  speed?: number;
  course?: number;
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
      close({ name, parent, attributes, line }, text) {
        switch (`${parent?.name} ${name}`) {
          case 'document name':
            return (geometries.title ??= text);
          case 'placemark name':
            return (placemark.name = text || placemark.name);
          case 'placemark description':
            return (placemark.speed ??= speedIn(text));
          case 'data value':
            return readData(placemark, parent?.attributes.name, text);
          case 'schemadata simpledata':
            return readData(placemark, attributes.name, text);
          case 'iconstyle heading':
            return parent?.parent?.parent?.name === 'placemark' && (placemark.course = cellNumber(text));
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
        const { track, path, waypoint, time, speed, course } = placemark;
        if (track.length > 0 || !waypoint) {
          // Traccar names a line by its dates, and the document by its device.
          const isDates = /^\d{4}-\d\d-\d\d[-\d: ]*$/.test(placemark.name ?? '');
          geometries.addLine(
            { name: (isDates && geometries.title) || placemark.name },
            track.length > 0 ? track : path,
          );
        } else geometries.addWaypoint(placemark.name, { ...waypoint, time, speed, course });
      },
      end: () => geometries.end(),
    });
  },
};

/** Garmin's inReach names only its last placemark, but each has its owner's name and its motion as extended data. */
function readData(placemark: Placemark, key = '', value: string) {
  if (/^name$/i.test(key)) placemark.name ||= value;
  else if (/^(speed|velocity)$/i.test(key)) placemark.speed ??= speedIn(`speed ${value}`);
  else if (/^(course|bearing|heading)$/i.test(key)) placemark.course = cellNumber(value.replace(/°.*/, ''));
}

/** Flight trackers and GPS loggers state a point's speed, with its unit, in the HTML of its description. */
function speedIn(description: string): number | undefined {
  const text = description.slice(0, MAX_DESCRIPTION_LENGTH).replace(/<[^<>]*>|&nbsp;/g, ' ');
  const [, speed, spelling = ''] = /(?<!vertical |air ?)speed[\s:]+([\d.,]+) ?([a-z/]+)/i.exec(text) ?? [];
  const unit = parseUnit(spelling.toLowerCase().replace('/', ''));
  return unit ? cellNumber(speed) * UNITS.speed[unit] : undefined;
}

function pointOf(tuple: string, line: number): TrackPoint {
  const [lon, lat, altitude] = tuple.split(/[\s,]+/, 3);
  return { lat: cellNumber(lat), lon: cellNumber(lon), altitude: cellNumber(altitude), line };
}
