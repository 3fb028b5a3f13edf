import { FOOT, FOOT_PER_MINUTE, KNOT, type Report } from '@datablock/core';

/** fixtures/version-1.mcap holds these reports. Neither may ever change. */
export const SAMPLE: Report[] = [
  {
    id: 'abc123',
    time: 1714564800.125,
    lat: 51.470022,
    lon: -0.454295,
    kind: 'aircraft',
    name: 'TEST1',
    registration: 'G-TEST',
    type: 'A320',
    category: 'A3',
    origin: 'EGLL',
    destination: 'LFPG',
    squawk: '7700',
    emergency: 'general',
    status: 'under way',
    simulated: true,
    altitude: 3025 * FOOT,
    verticalRate: -640 * FOOT_PER_MINUTE,
    selectedAltitude: 6000 * FOOT,
    speed: 181.5 * KNOT,
    course: 269.7,
    heading: 271,
    onGround: false,
  },
  { id: '211000001', time: 1714564801, kind: 'vessel', name: 'MÖWE' },
  { id: '211000001', time: 1714564802, lat: -16.5, lon: 179.9999999, speed: 0 },
  { id: 'abc123', time: 1714564860, lat: 51.4775, lon: -0.4614, onGround: true },
];

/** fixtures/own-fields.mcap holds these reports, each in a block of its own, so that one block has only an edit. */
export const OWN_SAMPLE: Report[] = [
  { id: 'van', time: 1714564800, lat: 52.5, lon: 13.4, own: { cargo: 'Brötchen', stops: 4, chilled: false } },
  { id: 'van', time: 1714564805, edits: [{ field: 'note', value: 'late', time: 1714564805 }] },
  { id: 'van', time: 1714564810, lat: 52.5005, lon: 13.4, own: { cargo: null, stops: 3.5 } },
];
