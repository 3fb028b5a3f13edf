import type { Report } from '@datablock/core';

/** The name under which each field is written, in order. A name states its unit, so that no reader has to guess. */
export const OWN_COLUMNS: Record<keyof Report, string> = {
  time: 'time',
  id: 'id',
  lat: 'lat',
  lon: 'lon',
  kind: 'kind',
  name: 'name',
  altitude: 'altitude_m',
  speed: 'speed_mps',
  course: 'course',
  heading: 'heading',
  verticalRate: 'vertical_rate_mps',
  selectedAltitude: 'selected_altitude_m',
  onGround: 'on_ground',
  registration: 'registration',
  type: 'type',
  category: 'category',
  origin: 'origin',
  destination: 'destination',
  squawk: 'squawk',
  emergency: 'emergency',
  status: 'status',
  simulated: 'simulated',
};

export const OWN_FIELDS = Object.keys(OWN_COLUMNS) as (keyof Report)[];
export const OWN_NAMES = Object.values(OWN_COLUMNS);
