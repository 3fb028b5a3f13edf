import type { Format } from '../format.ts';
import { ais } from './ais/ais.ts';
import { aisstream } from './aisstream/aisstream.ts';
import { asterix } from './asterix/asterix.ts';
import { gtfsRealtime } from './gtfs-rt/gtfs-rt.ts';
import { beast } from './mode-s/beast.ts';
import { avr, hexFrames } from './mode-s/hex.ts';
import { opensky } from './opensky/opensky.ts';
import { sbs } from './sbs/sbs.ts';

/** Receivers and web services send these formats. */
export const LIVE_FORMATS: Format[] = [asterix, gtfsRealtime, beast, aisstream, opensky, sbs, ais, avr, hexFrames];
