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
const RADIANS_PER_DEGREE = Math.PI / 180;

const CARGOES = ['parcels', 'milk', 'bread', 'flowers'];
const [LOADING_S, STOPS] = [60, 12];

/** Your own positions go here. Each van loads at the depot, and drives a loop. Only id, lat and lon are required. */
function positions(time) {
  return Array.from({ length: 12 }, (_, i) => {
    const [radius, speed, outwards] = [600 + 80 * i, 8 + (i % 5), 2.4 * i];
    const lap = (2 * Math.PI * radius) / speed;
    // The share of the loop that has been driven is below 0 while the van loads.
    const share = (((time + 97 * i) % (LOADING_S + lap)) - LOADING_S) / lap;
    const angle = outwards + Math.PI + 2 * Math.PI * Math.max(share, 0);
    const north = radius * (Math.cos(outwards) + Math.cos(angle));
    const east = radius * (Math.sin(outwards) + Math.sin(angle));
    const stops = Math.min(Math.max(Math.ceil(STOPS * (1 - share / 0.8)), 0), STOPS);
    return {
      id: `van-${i + 1}`,
      name: `VAN ${i + 1}`,
      kind: 'vehicle',
      time, // seconds since 1970
      lat: DEPOT.lat + north / METRES_PER_DEGREE,
      lon: DEPOT.lon + east / METRES_PER_DEGREE / Math.cos(DEPOT.lat * RADIANS_PER_DEGREE),
      speed: share < 0 ? 0 : speed, // metres a second
      course: (angle / RADIANS_PER_DEGREE + 90) % 360,
      simulated: true,
      // The server keeps these only if its --profile names them among its fields.
      cargo: CARGOES[i % CARGOES.length],
      driver: `D-${String(i + 1).padStart(2, '0')}`,
      job: share < 0 ? 'loading' : stops > 0 ? 'delivering' : 'returning',
      stops,
      battery: Math.round(100 - (30 + 5 * i) * Math.max(share, 0)),
    };
  });
}

const url = new URL('api/reports', page.endsWith('/') ? page : `${page}/`);
const headers = { 'Content-Type': 'application/json', ...(token && { Authorization: `Bearer ${token}` }) };

for (;;) {
  try {
    const answer = await fetch(url, { method: 'POST', headers, body: JSON.stringify(positions(Date.now() / 1000)) });
    console.log(answer.status, (await answer.text()).trim());
    // A server that is full or busy may recover. Any other refusal would only be repeated.
    if (!answer.ok && answer.status !== 429 && answer.status < 500) process.exit(1);
  } catch (error) {
    console.error(`${url} cannot be reached: ${error.cause?.code ?? error.message}`);
  }
  await sleep(1000);
}
