/** These small tables are in the publishers' columns. The airlines, the airfield and the beacons are invented. */
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { temporaryFile } from '../../testing/files.ts';
import { localServer } from '../../testing/http.ts';

export const TABLES = {
  'address-blocks': `\ufeffStart,Finish,Count,Bitmask,SignificantBitmask,IsMilitary,CountryISO2
000000,7FFFFF,8388608,000000,800000,0,ZZ
400000,43FFFF,262144,400000,FC0000,0,GB
43C000,43FFFF,16384,43C000,FFC000,1,GB
4CA000,4CAFFF,4096,4CA000,FFF000,0,IE
`,
  airlines: `\ufeffCode,Name,ICAO,IATA,PositioningFlightPattern,CharterFlightPattern
PFN,"Puffin Air, Ltd",PFN,,,
DAB,Dabchick,DAB,,,
`,
  'aircraft-types': `\ufeffICAO,Manufacturer,Model,Engines,EngineTypeCode,EnginePlacementCode,SpeciesCode,WakeTurbulenceCode,IsActive
AT76,ATR,ATR P-72,2,T,,L,M,1
AT76,ATR,ATR-72-600,2,T,,L,M,1
B738,Boeing,BBJ2,2,J,,L,M,0
B738,Boeing,737-800 BBJ2,2,J,,L,M,1
B738,Boeing,737-800,2,J,,L,M,1
B77W,Boeing,777-300ER,2,J,,L,H,1
C172,Aviones Colombia,172,1,P,,L,L,1
C172,Cessna,172,1,P,,L,L,1
C172,Cessna,172 Skyhawk,1,P,,L,L,1
EC35,Eurocopter,EC-135,2,T,,H,L,1
`,
  runways: `"airport_ident","width_ft","closed","le_ident","le_latitude_deg","le_longitude_deg","he_ident","he_latitude_deg","he_longitude_deg"
"TEST",150,0,"09",52,-0.02,"27",52,0.02
"TEST",150,1,"18",52.01,0,"36",51.99,0
"TEST",80,0,"H1",,,,,
`,
  navaids: `"ident","type","latitude_deg","longitude_deg"
"TST","VOR-DME",52.012,0.01
`,
};

/** The folder is deleted when the running test ends. */
export function dataFolder(tables = TABLES) {
  const folder = dirname(temporaryFile('notes.txt', ''));
  for (const [name, text] of Object.entries(tables)) writeFileSync(join(folder, `${name}.csv`), text);
  return folder;
}

/** Serves tables at the publishers' paths. `answers` replaces what is sent for a path. */
export function localMirror(tables = TABLES, answers = {}) {
  const [header, ...types] = tables['aircraft-types'].trimEnd().split('\n');
  const files = {
    '/code-blocks/schema-01/code-blocks.csv': tables['address-blocks'],
    '/airlines/schema-01/airlines.csv': tables.airlines,
    '/runways.csv': tables.runways,
    '/navaids.csv': tables.navaids,
  };
  return localServer(({ url }, response) => {
    const first = /^\/model-type\/schema-01\/(.)\.csv$/.exec(url)?.[1];
    const text = first ? [header, ...types.filter((row) => row[0] === first), ''].join('\n') : files[url];
    if (answers[url]) answers[url](response);
    else response.writeHead(text ? 200 : 404).end(text);
  });
}
