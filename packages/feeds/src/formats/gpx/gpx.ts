import type { Format } from '../../format.ts';
import { hasRoot, walkXml } from '../../input/xml.ts';
import { numberIn } from '../../table/cells.ts';
import { Drawing, type Point } from '../drawing.ts';

const POINT = /^(trkpt|rtept|wpt)$/;

/** This format reads GPX 1.0 and 1.1. Speed and course may be at any depth in a point, as extensions hold them too. */
export const gpx: Format = {
  name: 'gpx',
  recognises: ({ text }) => hasRoot(text, 'gpx'),
  decodeText(context) {
    const drawing = new Drawing(context);
    let points: Point[] = [];
    let point: Point | undefined;
    let name: string | undefined;
    const xml = walkXml(context, {
      open({ name: tag, attributes, line }) {
        if (POINT.test(tag)) point = { lat: numberIn(attributes.lat), lon: numberIn(attributes.lon), line };
        if (tag === 'trk' || tag === 'rte' || tag === 'wpt') [name, points] = [undefined, []];
      },
      close({ name: tag, parent }, text) {
        if (tag === 'name' && /^(trk|rte|wpt)$/.test(parent?.name ?? '')) name = text;
        else if (tag === 'trk' || tag === 'rte') drawing.addLine({ name }, points);
        else if (!point) return;
        else if (tag === 'time') point.time ??= text;
        else if (tag === 'ele') point.altitude = numberIn(text);
        else if (tag === 'speed') point.speed = numberIn(text);
        else if (tag === 'course' || tag === 'bearing') point.course = numberIn(text);
        else if (POINT.test(tag)) {
          if (tag === 'wpt') drawing.addPlace(name, point);
          else points.push(point);
          point = undefined;
        }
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
