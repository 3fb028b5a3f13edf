import type { Format } from '../decoder/format.ts';
import { hasXmlRoot, parseXml } from '../input/xml.ts';
import { cellNumber } from '../values/cells.ts';
import { GeometryCollector, type TrackPoint } from './geometry-collector.ts';

const POINT = /^(trkpt|rtept|wpt)$/;

/** This format reads GPX 1.0 and 1.1. Speed and course may be at any depth in a point, as extensions hold them too. */
export const gpx: Format = {
  name: 'gpx',
  recognises: ({ text }) => hasXmlRoot(text, 'gpx'),
  decodeText(context) {
    const geometries = new GeometryCollector(context);
    let points: TrackPoint[] = [];
    let point: TrackPoint | undefined;
    let name: string | undefined;
    return parseXml(context, {
      open({ name: tag, attributes, line }) {
        if (POINT.test(tag)) point = { lat: cellNumber(attributes.lat), lon: cellNumber(attributes.lon), line };
        if (tag === 'trk' || tag === 'rte' || tag === 'wpt') [name, points] = [undefined, []];
      },
      close({ name: tag, parent }, text) {
        if (tag === 'name' && /^(trk|rte|wpt)$/.test(parent?.name ?? '')) name = text;
        else if (tag === 'trk' || tag === 'rte') geometries.addLine({ name }, points);
        else if (!point) return;
        else if (tag === 'time') point.time ??= text;
        else if (tag === 'ele') point.altitude = cellNumber(text);
        else if (tag === 'speed') point.speed = cellNumber(text);
        else if (tag === 'course' || tag === 'bearing') point.course = cellNumber(text);
        else if (POINT.test(tag)) {
          if (tag === 'wpt') geometries.addWaypoint(name, point);
          else points.push(point);
          point = undefined;
        }
      },
      end: () => geometries.end(),
    });
  },
};
