/** This benchmark compares our Mode S and AIS decoders with those on npm, on the same input and the same fields. */
import { seededRandom } from '@datablock/core';
import { ReportReader } from '@datablock/feeds';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { decodePayload } from '../packages/feeds/src/formats/ais/payload.ts';
import { SentenceAssembler } from '../packages/feeds/src/formats/ais/sentences.ts';
import { decodeModeS } from '../packages/feeds/src/formats/mode-s/message.ts';
import * as sent from '../packages/feeds/src/testing/encoders.ts';
import { SHARED } from '../scripts/shared-folder.js';
import { bar, note, peakMb, spreadOf } from './kit/measure.ts';
import { hasRealData } from './kit/scenes.ts';

const ROUNDS = 7;
/** A round decodes this many messages, which takes the slowest AIS peer most of a second. */
const MESSAGES = { 'Mode S': 100_000, AIS: 20_000 };
type Name = keyof typeof MESSAGES;

const require = createRequire(import.meta.url);
const random = seededRandom(1);
const place = () => ({ lat: 50 + random(), lon: 4 + random() });
const linesOf = (path: string) =>
  readFileSync(join(SHARED, 'data', path), 'utf8')
    .trim()
    .split(/\r?\n/);
const fill = <Item>(name: Name, items: Item[]) =>
  Array.from({ length: MESSAGES[name] }, (_, i) => items[i % items.length]);

function cpuMs(work: () => unknown): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** Each decoder returns a sum of what it decoded, which shows that all did the same work. They run in turn. */
function compare(name: Name, ours: () => number, peers: Record<string, () => number>) {
  const entries = Object.entries({ ours, ...peers });
  const sums = entries.map(([, decode]) => decode());
  const rounds = Array.from({ length: ROUNDS }, () => entries.map(([, decode]) => cpuMs(decode)));
  entries.forEach(([who], i) => {
    note(`${name}, ${who}, thousand messages a CPU second`, spreadOf(rounds.map((round) => MESSAGES[name] / round[i])));
    if (i > 0)
      bar(`${name}, ${who}, differs from ours by a share of`, Math.abs(sums[i] / sums[0] - 1), { atMost: 0.001 });
  });
  const ratios = rounds.map(([own, ...others]) => Math.min(...others) / own);
  bar(`${name}, speed against the best peer`, spreadOf(ratios), { atLeast: 1 });
}

/** No peer goes all the way from bytes to valid reports, so that rate is only noted. */
async function endToEnd(name: Name, bytes: Uint8Array) {
  const chunks = Array.from({ length: Math.ceil(bytes.length / 2 ** 16) }, (_, i) =>
    bytes.subarray(i << 16, (i + 1) << 16),
  );
  const rates: number[] = [];
  for (let round = 0; round <= ROUNDS; round++) {
    const before = process.cpuUsage();
    let reports = 0;
    for await (const batch of new ReportReader({ chunks })) reports += batch.length;
    if (reports === 0) throw new Error(`${name} gave no reports`);
    const { user, system } = process.cpuUsage(before);
    if (round > 0) rates.push((1000 * MESSAGES[name]) / (user + system));
  }
  note(`${name}, bytes to reports, thousand messages a CPU second`, spreadOf(rates));
}

console.log(hasRealData ? 'Real frames from St Petersburg, and sentences from Denmark' : 'Simulated positions');

const frames = fill(
  'Mode S',
  hasRealData
    ? linesOf('frames/st-petersburg-2018-04-03.avr').map((line) => sent.hex(line.slice(1, -1)))
    : Array.from({ length: 2000 }, (_, i) =>
        sent.position({ address: 1 + (i % 50), odd: Math.floor(i / 50) % 2, ...place() }),
      ),
);
// The peer's error correction is turned off, because our decoder does none.
const modeS = new (require('mode-s-decoder'))({ fixErrors: false });
compare(
  'Mode S',
  () =>
    frames.reduce((sum, frame) => {
      const message = decodeModeS(frame);
      return sum + (typeof message === 'object' && message.cpr ? message.cpr.y * 2 ** 17 : 0);
    }, 0),
  { 'mode-s-decoder': () => frames.reduce((sum, frame) => sum + (modeS.parse(frame).rawLatitude ?? 0), 0) },
);
await endToEnd('Mode S', Buffer.concat(frames.map((frame, i) => sent.beastFrame(frame, 1 + i * 80_000))));

// Every peer reads position reports, but some accept only the talker id AI.
const sentences = fill(
  'AIS',
  hasRealData
    ? linesOf('ais/denmark-2010-06-11.nmea').flatMap((line) => {
        const rest = /^!..VDM(,1,1,,[AB],[123B].{27},0)\*/.exec(line)?.[1];
        return rest ? sent.nmea(`AIVDM${rest}`) : [];
      })
    : Array.from({ length: 2000 }, (_, i) => sent.aisPosition({ mmsi: 244_000_000 + i, ...place() })),
).map((sentence) => Buffer.from(sentence).toString());

const total = (lat?: number | null, lon?: number | null) => (lat && lon && Math.abs(lat) <= 90 ? lat + lon : 0);
const { AisDecode } = require('ggencoder');
const aisparser = new (require('aisparser'))({ checksum: true });
const StreamDecoder = require('ais-stream-decoder').default;
compare(
  'AIS',
  () => {
    let sum = 0;
    const assembler = new SentenceAssembler({
      message(payload, fillBits) {
        const message = decodePayload(payload, fillBits);
        if (typeof message === 'object') sum += total(message.report.lat, message.report.lon);
      },
      skip() {},
    });
    sentences.forEach((sentence, line) => assembler.push(sentence, line));
    return sum;
  },
  {
    ggencoder: () =>
      sentences.reduce((sum, sentence) => {
        const { lat, lon } = new AisDecode(sentence, {});
        return sum + total(lat, lon);
      }, 0),
    // aisparser decodes lazily, so each field has to be read.
    aisparser: () =>
      sentences.reduce((sum, sentence) => {
        const { mmsi, latitude, longitude, sog, cog, heading } = aisparser.parse(sentence);
        return [mmsi, sog, cog, heading].includes(undefined) ? NaN : sum + total(latitude, longitude);
      }, 0),
    // ais-stream-decoder is called without its stream, but gives its fields only as JSON text.
    'ais-stream-decoder'() {
      let sum = 0;
      const decoder = new StreamDecoder({ silent: true });
      decoder.push = (json: string) => {
        const { lat, lon } = JSON.parse(json);
        sum += total(lat, lon);
      };
      for (const sentence of sentences) decoder._transform(sentence, 'utf8', () => {});
      return sum;
    },
  },
);
await endToEnd(
  'AIS',
  Buffer.from(sentences.map((sentence, i) => `${sentence},${1.7e9 + Math.floor(i / 100)}\n`).join('')),
);
note('peak MB, inputs and peers included', peakMb());
