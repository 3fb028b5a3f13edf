import { type Format, InputError } from '../decoder/format.ts';
import { hasXmlRoot, parseXml } from '../input/xml.ts';
import { cellNumber } from '../values/cells.ts';
import { GeometryCollector, type TrackPoint } from './geometry-collector.ts';

const NUMBERS = new Map(
  Object.entries({ latitudedegrees: 'lat', longitudedegrees: 'lon', altitudemeters: 'altitude', speed: 'speed' }),
);

/** This format reads Garmin's Training Center XML, in which each activity or course is a target. */
export const tcx: Format = {
  name: 'tcx',
  recognises: ({ text }) => hasXmlRoot(text, 'trainingcenterdatabase'),
  decodeText(context) {
    const geometries = new GeometryCollector(context);
    let points: TrackPoint[] = [];
    let point: TrackPoint | undefined;
    let name: string | undefined;
    let [placed, unplaced] = [0, 0];
    return parseXml(context, {
      open({ name: tag, line }) {
        if (tag === 'trackpoint') point = { lat: NaN, lon: NaN, line };
      },
      close({ name: tag, parent }, text) {
        const field = NUMBERS.get(tag);
        if (tag === 'name' && parent?.name === 'course') name = text;
        else if (tag === 'activity' || tag === 'course' || !parent) {
          geometries.addLine({ name }, points);
          [name, points] = [undefined, []];
        } else if (!point) return;
        else if (tag === 'time') point.time = text;
        else if (field) Object.assign(point, { [field]: cellNumber(text) });
        else if (tag === 'trackpoint') {
          // A watch goes on recording the heart rate when it has no fix.
          if (Number.isNaN(point.lat) && Number.isNaN(point.lon)) unplaced++;
          else placed = points.push(point);
          point = undefined;
        }
      },
      end() {
        if (unplaced > 0 && placed === 0) throw new InputError('it is a TCX workout that was recorded without GPS');
        if (unplaced > 0) context.notice(`left out points with no position: ${unplaced}`);
        geometries.end();
      },
    });
  },
};
