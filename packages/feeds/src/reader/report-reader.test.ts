import fc from 'fast-check';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { InputError } from '../decoder/format.ts';
import { decompress } from '../input/decompress.ts';
import { bytesOf, collectAll, readInput } from '../testing/read.ts';
import { ReportReader } from './report-reader.ts';

const table = (...names) =>
  `time,id,lat,lon,name\r\n${names.map((name, i) => `2024-05-06T07:08:09Z,v${i},54.1,10.2,"${name}"\r\n`).join('')}`;
const TABLE = table('Šærø, ""II""', 'two\r\nlines');
const SNAPSHOT =
  '{"now":1700000000,"aircraft":[\n{"hex":"abc123","flight":"A\\"}{","lat":1,"lon":2},\n{"hex":"abc124"}]}\n';
const names = ({ reports }) => reports.map(({ name }) => name);

test.each([
  ['UTF-8', Buffer.from(TABLE)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TABLE}`)],
  ['UTF-16 with a mark', Buffer.from(`\ufeff${TABLE}`, 'utf16le')],
  ['UTF-16 without one', Buffer.from(TABLE, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${TABLE}`, 'utf16le').swap16()],
  ['windows-1252', iconv.encode(TABLE, 'windows-1252')],
  ['gzip', gzipSync(TABLE)],
  ['zip', zipSync({ 'README.txt': bytesOf('Hello'), 'day/a.csv': bytesOf(TABLE) })],
  ['gzip in two members', Buffer.concat([gzipSync(TABLE.slice(0, 50)), gzipSync(TABLE.slice(50))])],
])('%s reads the same in chunks of any size', async (_, bytes) => {
  for (const chunkSize of [1, 2, 7, 1000]) {
    expect(names(await readInput(bytes, { chunkSize }))).toEqual(['Šærø, "II"', 'two lines']);
  }
});

test.each([
  ['windows-1251', ['Академик Фёдоров', 'Капитан Воронин', 'Северная звезда', 'Волга']],
  ['windows-1251', ['Муви Нулуну']],
  ['windows-1253', ['Άγιος Νικόλαος', 'Ελευθέριος Βενιζέλος', 'Παναγία Τήνου']],
  ['euc-kr', ['한라산', '새누리호', '부산 갈매기']],
  ['gbk', ['中远海运', '东方之星', '长江明珠']],
  ['shift_jis', ['さんふらわあ さっぽろ', 'にっぽん丸', 'おがさわら丸']],
])('%s is detected', async (encoding, ships) => {
  expect(names(await readInput(iconv.encode(table(...ships), encoding)))).toEqual(ships);
});

test('an accent far down a file decides its encoding, with a notice', async () => {
  const result = await readInput(iconv.encode(table(...Array(3000).fill('plain'), 'Ærø'), 'latin1'));
  expect(names(result).at(-1)).toBe('Ærø');
  expect(result.notices).toEqual(['text is read as windows-1252; --encoding changes that']);
});

test('a stray byte in UTF-8 costs one character, with a notice', async () => {
  const result = await readInput(Buffer.from(table('Ærø Ærø', 'a?')).map((byte) => (byte === 0x3f ? 0xeb : byte)));
  expect([names(result), result.notices]).toEqual([['Ærø Ærø', 'a\ufffd'], [expect.stringContaining('damaged')]]);
});

test('the user can name the encoding', async () => {
  expect(names(await readInput(iconv.encode(table('Łódź'), 'cp1250'), { encoding: 'windows-1250' }))).toEqual(['Łódź']);
});

test('gzip that is cut off gives its first part, and says so', async () => {
  const bytes = gzipSync(table(...Array.from({ length: 5000 }, (_, i) => `ship ${i * i}`)));
  const { reports, notices } = await readInput(bytes.subarray(0, bytes.length / 2));
  expect(reports.length).toBeGreaterThan(2000);
  expect(notices).toEqual([expect.stringContaining('cut off')]);
});

test.each([
  ['', 'it is empty'],
  ['\ufeff \n', 'it is empty'],
  ['Dear diary', 'its format is not recognised; export it as'],
  ['<?xml version="1.0"?><fleet><bus seats="1"/></fleet>', 'XML with no latitude'],
  ['<header><bus seats="1"/></header>', 'XML with no latitude'],
  ['<?xml version="1.0"?>\n<fcd-export><timestep time="0"/></fcd-export>', "SUMO's floating car data"],
  ['FileType=text/acmi/tacview\nFileVersion=2.2\n', 'a Tacview recording'],
  ["FLRDD0001>OGFLR,qAS,Hill:/120000h5100.00N/00900.00E'090/050/A=003000", 'Open Glider Network'],
  ['<TrainingCenterDatabase><Trackpoint><Time>1</Time></Trackpoint></TrainingCenterDatabase>', 'without GPS'],
  ['item,price\ntea,3', 'no latitude and longitude columns'],
  ['time,id,x,y\n1700000000,a,500000,5700000', 'not in degrees'],
  ['<!DOCTYPE html><html>', 'a web page'],
  ['PK\x03\x04', 'a zip archive'],
  [zipSync({ '[Content_Types].xml': bytesOf('<Types/>') }), 'a workbook'],
  [Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0), 'Zstandard'],
  [`${'a.csv'.padEnd(257, '\0')}ustar\n${TABLE}`, 'a tar archive'],
  ['{"version":"9","refresh":1000,"lat":1,"lon":2}', "a receiver's settings"],
  ['PAR1 and no more', 'Parquet data is damaged'],
  ['{"name":"a package"}', 'no latitude and longitude columns'],
  [Uint8Array.of(0x1f, 0x8b, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9), 'damaged'],
])('%j is rejected', async (content, cause) => {
  await expect(readInput(content)).rejects.toThrow(cause);
});

test('limits reject an endless line, deep nesting and a gzip bomb', async () => {
  await expect(readInput(TABLE + 'x'.repeat(2e6))).rejects.toThrow('line 5 is longer than 1 MB');
  await expect(readInput(`${SNAPSHOT}{"a":${'['.repeat(100)}`)).rejects.toThrow('nested more than 64 deep');
  const blanks = gzipSync(`${' '.repeat(1e6)}\n`);
  await expect(collectAll(decompress(Array(100).fill(blanks), () => {}))).rejects.toThrow('200 times');
});

test.each([
  ['{"now":1700000000,"hex":"abc123","lat":1,"lon":2}\n', 1700000000],
  ['id,lat,lon\nabc123,1,2\n', 42],
])('a live input gives %j without waiting for more', async (text, time) => {
  async function* chunks() {
    yield bytesOf(text);
    await new Promise(() => {});
  }
  const { value } = await new ReportReader({ chunks: chunks(), now: () => 42 })[Symbol.asyncIterator]().next();
  expect(value).toMatchObject([{ id: 'abc123', time }]);
});

test('damaged input gives valid reports or an InputError, and the same however it is chunked', async () => {
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(5),
    fc.string({ unit: fc.constantFrom(...'{}[]",;:\\\n\r -.09eé'), maxLength: 4 }),
  );
  const outcome = (text, options) =>
    readInput(text, options).catch((error) => {
      expect(error).toBeInstanceOf(InputError);
      return { reports: [], refused: error.message };
    });
  const originals = fc.constantFrom([TABLE, 'csv'], [SNAPSHOT + SNAPSHOT, 'readsb']);
  const property = fc.asyncProperty(
    originals,
    fc.array(edit),
    fc.integer({ min: 1, max: 30 }),
    async ([text, format], edits, chunkSize) => {
      for (const [at, cut, put] of edits)
        text = text.slice(0, at % text.length) + put + text.slice((at % text.length) + cut);
      const whole = await outcome(text, { format });
      // A live input is not gathered into a sample first, so its decoder sees the very chunks.
      const live = format === 'readsb' && { now: () => 1 };
      expect(await outcome(text, { format, chunkSize, ...live })).toEqual(await outcome(text, { format, ...live }));
      for (const report of whole.reports) {
        expect(
          Object.values(report).filter((value) => value === undefined || value === '' || Number.isNaN(value)),
        ).toEqual([]);
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
