import { FOOT, type LonLat } from '@datablock/core';

export interface SimAirport {
  code: string;
  position: LonLat;
  /** The elevation is in metres. */
  elevation: number;
  /** Every take-off and landing is in this direction, in degrees from true north. */
  runway: number;
}

/** Positions and elevations are from OurAirports. The airports are chosen to cover a wide screen evenly. */
const TABLE: [code: string, lon: number, lat: number, elevationFt: number, runway: number][] = [
  ['EDDB', 13.501, 52.362, 157, 249], // Berlin
  ['EDDF', 8.561, 50.037, 364, 250], // Frankfurt am Main
  ['EDDH', 9.988, 53.63, 53, 230], // Hamburg
  ['EDDM', 11.786, 48.354, 1487, 263], // Munich
  ['EGCC', -2.28, 53.349, 257, 231], // Manchester
  ['EGLL', -0.462, 51.471, 83, 270], // London
  ['EGPH', -3.372, 55.95, 135, 239], // Edinburgh
  ['EHAM', 4.764, 52.309, -11, 183], // Amsterdam
  ['EIDW', -6.262, 53.429, 242, 275], // Dublin
  ['EINN', -8.925, 52.702, 46, 232], // Shannon
  ['EKBI', 9.152, 55.74, 247, 267], // Billund
  ['EKCH', 12.656, 55.618, 17, 221], // Copenhagen
  ['EPGD', 18.466, 54.378, 489, 293], // Gdańsk
  ['EPKK', 19.785, 50.078, 791, 258], // Kraków
  ['EPWA', 20.967, 52.166, 362, 332], // Warsaw
  ['LATI', 19.721, 41.415, 126, 174], // Tirana
  ['LBSF', 23.411, 42.697, 1742, 275], // Sofia
  ['LDSP', 16.298, 43.539, 79, 233], // Split
  ['LEBB', -2.911, 43.301, 138, 297], // Bilbao
  ['LEBL', 2.078, 41.297, 12, 245], // Barcelona
  ['LEMD', -3.563, 40.472, 1998, 322], // Madrid
  ['LEST', -8.415, 42.896, 1213, 166], // Santiago de Compostela
  ['LFBD', -0.716, 44.828, 162, 225], // Bordeaux
  ['LFBO', 1.364, 43.629, 499, 323], // Toulouse
  ['LFLL', 5.081, 45.726, 821, 355], // Lyon
  ['LFMN', 7.216, 43.658, 12, 45], // Nice
  ['LFPG', 2.55, 49.013, 392, 265], // Paris
  ['LFRB', -4.419, 48.448, 325, 252], // Brest
  ['LFRS', -1.611, 47.153, 90, 208], // Nantes
  ['LHBP', 19.261, 47.43, 495, 312], // Budapest
  ['LIMC', 8.728, 45.631, 768, 349], // Milan
  ['LIPZ', 12.352, 45.505, 7, 42], // Venice
  ['LIRF', 12.252, 41.805, 13, 163], // Rome
  ['LIRN', 14.291, 40.886, 294, 237], // Naples
  ['LKPR', 14.26, 50.101, 1247, 245], // Prague
  ['LOWW', 16.57, 48.11, 600, 296], // Vienna
  ['LPPR', -8.681, 41.248, 228, 169], // Porto
  ['LRCL', 23.686, 46.785, 1039, 251], // Cluj-Napoca
  ['LROP', 26.085, 44.571, 314, 84], // Bucharest
  ['LSZH', 8.548, 47.458, 1417, 137], // Zurich
  ['LYBE', 20.309, 44.818, 335, 302], // Belgrade
];

export const AIRPORTS: SimAirport[] = TABLE.map(([code, lon, lat, elevationFt, runway]) => ({
  code,
  position: [lon, lat],
  elevation: elevationFt * FOOT,
  runway,
}));
