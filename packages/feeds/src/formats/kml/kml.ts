import type { Format } from '../../format.ts';
import { hasRoot, walkXml } from '../../input/xml.ts';
import { numberIn } from '../../table/cells.ts';
import { Drawing, type Point } from '../drawing.ts';

interface Placemark {
  name?: string;
  time?: string;
  place?: Point;
  /** `track` has the points of the placemark's `gx:Track` elements, and `path` those of its LineStrings. */
  track: Point[];
  path: Point[];
}

/** This format reads KML, in which each placemark with a `gx:Track` is a target. */
export const kml: Format = {
  name: 'kml',
  recognises: ({ text }) => hasRoot(text, 'kml'),
  decodeText(context) {
    const drawing = new Drawing(context);
    let mark: Placemark = { track: [], path: [] };
    let whens: string[] = [];
    let coords: (Point | undefined)[] = [];

    const xml = walkXml(context, {
      open({ name }) {
        if (name === 'placemark') mark = { track: [], path: [] };
        if (name === 'track') [whens, coords] = [[], []];
      },
      close({ name, parent, line }, text) {
        switch (`${parent?.name} ${name}`) {
          case 'placemark name':
            return (mark.name = text);
          case 'timestamp when':
          case 'timespan begin':
            return parent?.parent?.name === 'placemark' && (mark.time = text);
          case 'track when':
            return whens.push(text);
          case 'track coord':
            // An empty `gx:coord` stands for a missing fix.
            return coords.push(text ? pointOf(text, line) : undefined);
          case 'point coordinates':
            return (mark.place = pointOf(text, line));
          case 'linestring coordinates':
            for (const tuple of text.replace(/,\s+/g, ',').match(/\S+/g) ?? []) mark.path.push(pointOf(tuple, line));
        }
        if (name === 'track') coords.forEach((point, i) => point && mark.track.push({ ...point, time: whens[i] }));
        if (name !== 'placemark') return;
        if (mark.track.length > 0 || !mark.place) {
          drawing.addLine({ name: mark.name }, mark.track.length > 0 ? mark.track : mark.path);
        } else drawing.addPlace(mark.name, { ...mark.place, time: mark.time });
      },
    });
    return {
      push: (text) => xml.push(text),
      end() {
        xml.end();
        drawing.end();
      },
    };
  },
};

function pointOf(tuple: string, line: number): Point {
  const [lon, lat, altitude] = tuple.split(/[\s,]+/, 3);
  return { lat: numberIn(lat), lon: numberIn(lon), altitude: numberIn(altitude), line };
}
