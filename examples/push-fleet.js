// Pushes the positions of a dozen vans, once a second. Start `datablock push:`, and then:
//
//   node examples/push-fleet.js [URL]
//
// URL is that of the page. If the server has an --ingest-token, set DATABLOCK_INGEST_TOKEN.
import { setTimeout as sleep } from 'node:timers/promises';

const page = process.argv[2] ?? 'http://127.0.0.1:8080/';
const token = process.env.DATABLOCK_INGEST_TOKEN;

const DEPOT = { lat: 52.52, lon: 13.4 };
const METRES_PER_DEGREE = 111_320;
/** Streets are this many metres apart. A van drives a block in 40 seconds, and stops for 20 at every other corner. */
const BLOCK = 400;
const [DRIVE_S, STOP_S] = [40, 20];

/** Returns the corners of a van's round, in blocks east and north of the depot. The round is a rectangle. */
function roundOf(van) {
  const [width, height] = [3 + 2 * Math.floor(van / 4), 4 - Math.floor(van / 4)];
  const [east, north] = [van % 2 ? 1 : -1, van % 4 < 2 ? 1 : -1];
  const out = Array.from({ length: width + height }, (_, i) => [Math.min(i, width), Math.max(i - width, 0)]);
  return [...out, ...out.map(([x, y]) => [width - x, height - y])].map(([x, y]) => [x * east, y * north]);
}

/** Your own positions go here. Only id, lat and lon are required. */
function positions(time) {
  return Array.from({ length: 12 }, (_, van) => {
    const corners = roundOf(van);
    const [legs, legS] = [corners.length / 2, STOP_S + 2 * DRIVE_S];
    const elapsed = (time + 337 * van) % (legs * legS);
    const [leg, drivenS] = [Math.floor(elapsed / legS), Math.max((elapsed % legS) - STOP_S, 0)];
    const corner = 2 * leg + Math.floor(drivenS / DRIVE_S);
    const [[x, y], [nextX, nextY]] = [corners[corner], corners[(corner + 1) % corners.length]];
    const share = (drivenS / DRIVE_S) % 1;
    const [east, north] = [x + (nextX - x) * share, y + (nextY - y) * share].map((blocks) => blocks * BLOCK);
    return {
      id: `van-${van + 1}`,
      name: `VAN ${van + 1}`,
      kind: 'vehicle',
      time, // seconds since 1970
      lat: DEPOT.lat + north / METRES_PER_DEGREE,
      lon: DEPOT.lon + east / METRES_PER_DEGREE / Math.cos((DEPOT.lat * Math.PI) / 180),
      speed: drivenS > 0 ? BLOCK / DRIVE_S : 0, // metres a second
      course: ((Math.atan2(nextX - x, nextY - y) * 180) / Math.PI + 360) % 360,
      simulated: true,
      // These are kept only if the server's profile names them, as fleet/profile.json does.
      cargo: ['milk', 'bread', 'parcels'][van % 3],
      driver: `D-${String(van + 1).padStart(2, '0')}`,
      job: elapsed < STOP_S ? 'loading' : leg < legs - 1 || drivenS === 0 ? 'delivering' : 'returning',
      stops: legs - 1 - leg,
      battery: Math.round(100 - 6 * van - (25 * elapsed) / (legs * legS)),
    };
  });
}

const url = new URL('api/reports', page.endsWith('/') ? page : `${page}/`);
const headers = { 'Content-Type': 'application/json', ...(token && { Authorization: `Bearer ${token}` }) };

console.log(`The vans are shown at ${page}`);
for (;;) {
  try {
    const answer = await fetch(url, { method: 'POST', headers, body: JSON.stringify(positions(Date.now() / 1000)) });
    const text = await answer.text();
    if (!answer.ok) console.error(answer.status, text.trim());
    // A server that is full or busy may recover. Any other refusal would only be repeated.
    if (!answer.ok && answer.status !== 429 && answer.status < 500) process.exit(1);
  } catch (error) {
    console.error(`${url} cannot be reached: ${error.cause?.code ?? error.message}`);
  }
  await sleep(1000);
}
