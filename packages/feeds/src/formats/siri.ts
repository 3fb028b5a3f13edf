import { compassDegrees } from '@datablock/core';
import { type DecodeContext, type Format, InputError, withEnd } from '../decoder/format.ts';
import { isJsonObject, JsonSplitter, looksLikeJson } from '../input/json.ts';
import { hasXmlRoot, parseXml } from '../input/xml.ts';
import { cellNumber, cellText } from '../values/cells.ts';
import { parseTimestamp } from '../values/time.ts';
import { UNITS } from '../values/units.ts';
import { decoderCache } from './radio/cache.ts';

/** Vehicle monitoring and stop monitoring each wrap a vehicle's journey in an element of their own. */
const ACTIVITY = /^(vehicleactivity|monitoredstopvisit)$/;
/** Only the children of these elements describe the vehicle. Others describe its stops, or are extensions. */
const VEHICLE_PARTS =
  /^(vehicleactivity|monitoredstopvisit|monitoredvehiclejourney|vehiclelocation|framedvehiclejourneyref)$/;
/** New York's buses count their bearing anticlockwise from east. */
const BEARING_FROM_EAST = /^MTA( NYCT|BC)$/;

/** An activity's values are kept by the names of their elements, in lower case. */
type Activity = Map<string, string>;

/** This format reads SIRI Vehicle Monitoring (CEN EN 15531), which is XML. */
export const siri: Format = {
  name: 'siri-vm',
  recognises: ({ text }) => hasXmlRoot(text, 'siri') || /^\s*<[^]*<(\w+:)?VehicleActivity>/.test(text),
  decodeText(context) {
    const delivery = new SiriDelivery(context);
    let activity: Activity = new Map();
    return parseXml(context, {
      open({ name }) {
        delivery.see(name);
        if (ACTIVITY.test(name)) activity = new Map();
      },
      close({ name, parent, line }, text) {
        if (name === 'responsetimestamp') delivery.setTime(text);
        else if (ACTIVITY.test(name)) delivery.add(activity, line);
        else if (text && VEHICLE_PARTS.test(parent?.name ?? '') && !activity.has(name)) activity.set(name, text);
      },
      end: () => delivery.end(),
    });
  },
};

/** SIRI Lite has the same elements in JSON, where a value may be wrapped in a list or in `{"value": ...}`. */
export const siriJson: Format = {
  name: 'siri-vm',
  recognises: ({ text }) =>
    looksLikeJson(text) && /"(Siri|VehicleMonitoringDelivery|MonitoredVehicleJourney)"\s*:\s*[[{]/i.test(text),
  decodeText(context) {
    const delivery = new SiriDelivery(context);
    function walk(value: unknown, name: string, line: number, activity?: Activity) {
      if (Array.isArray(value)) return value.forEach((item) => walk(item, name, line, activity));
      delivery.see(name);
      if (!isJsonObject(value) || 'value' in value) {
        const text = cellText(isJsonObject(value) ? value.value : value);
        if (name === 'responsetimestamp') delivery.setTime(text);
        else if (text && !activity?.has(name)) activity?.set(name, text);
        return;
      }
      const own = Object.keys(value).some((key) => /^monitoredvehiclejourney$/i.test(key))
        ? new Map<string, string>()
        : undefined;
      const inner = own ?? (VEHICLE_PARTS.test(name) ? activity : undefined);
      for (const key in value) walk(value[key], key.toLowerCase(), line, inner);
      if (own) delivery.add(own, line);
    }
    return withEnd(new JsonSplitter(context, (object, line) => walk(object, '', line)), () => delivery.end());
  },
};

class SiriDelivery {
  #time = NaN;
  #hasVehicles = false;
  #isOtherService = false;
  #unplaced = 0;
  /** Each vehicle number belongs to the first operator that used it. */
  readonly #operators = decoderCache<string, string>();
  readonly #context: DecodeContext;

  constructor(context: DecodeContext) {
    this.#context = context;
  }

  see(element: string) {
    this.#isOtherService ||= /^(\w+timetable|situationexchange|generalmessage|\w+points?)delivery$/.test(element);
  }

  setTime(text: string) {
    this.#time = parseTimestamp(text, 'dmy');
    if (this.#time) this.#context.setSenderClock(this.#time);
  }

  add(activity: Activity, line: number) {
    const context = this.#context;
    const text = (...names: string[]) => names.map((name) => activity.get(name)).find(Boolean);
    if (!text('latitude', 'longitude')) {
      if (text('coordinates')) context.skip('the location is not a latitude and a longitude', line);
      else this.#unplaced++;
      return;
    }
    this.#hasVehicles = true;
    const vehicle = text('vehicleref', 'datedvehiclejourneyref', 'vehiclejourneyref', 'vehiclemonitoringref') ?? '';
    const operator = text('operatorref') ?? '';
    if (!this.#operators.has(vehicle)) this.#operators.set(vehicle, operator);
    // Operators share vehicle numbers. Which of them comes first may change between polls, so live ids name them all.
    const qualified = vehicle && operator && (context.now || this.#operators.get(vehicle) !== operator);
    const time = parseTimestamp(text('locationrecordedattime', 'recordedattime'), 'dmy') || this.#time;
    const bearing = cellNumber(text('bearing'));
    context.report(
      {
        id: qualified ? `${operator}:${vehicle}` : vehicle,
        time: time || (context.now?.() ?? NaN),
        lat: cellNumber(text('latitude')),
        lon: cellNumber(text('longitude')),
        kind: context.options.kind ?? (/^(ferry|water)$/.test(text('vehiclemode') ?? '') ? 'vessel' : 'vehicle'),
        name: vehicle,
        type: text('publishedlinename', 'lineref'),
        origin: text('originname'),
        destination: text('destinationname'),
        speed: cellNumber(text('velocity')) * UNITS.speed[context.options.units?.speed ?? 'm/s'],
        course: bearing < 0 ? undefined : BEARING_FROM_EAST.test(operator) ? compassDegrees(90 - bearing) : bearing,
      },
      line,
    );
  }

  end() {
    if (this.#unplaced > 0) this.#context.notice('journeys with no vehicle location are left out');
    if (this.#isOtherService && !this.#hasVehicles)
      throw new InputError('it is SIRI with no vehicle positions; ask its publisher for Vehicle Monitoring (SIRI-VM)');
  }
}
