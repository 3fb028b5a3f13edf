import fc from 'fast-check';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { InputError } from '../decoder/format.ts';
import { bytesOf, epochSeconds, readInput } from '../testing/read.ts';

/** A cell is a number, shared text, `{ date }` in days, raw `{ xml }`, or left out. */
function partsOf(sheets, properties = '') {
  const strings = [];
  const cellXml = (cell, at) => {
    if (cell === undefined) return '';
    if (typeof cell === 'string') return `<c r="${at}" t="s"><v>${strings.push(cell) - 1}</v></c>`;
    return cell.xml ?? `<c r="${at}" s="${cell.date ? (cell.style ?? 1) : 0}"><v>${cell.date ?? cell}</v></c>`;
  };
  const rowXml = (cells, i) =>
    `<row r="${i + 1}">${cells.map((cell, j) => cellXml(cell, 'ABCDEFG'[j] + (i + 1))).join('')}</row>`;
  const names = Object.keys(sheets);
  const each = (xml) => names.map(xml).join('');
  return {
    '[Content_Types].xml': '<Types/>',
    ...Object.fromEntries(
      names.map((name, i) => [
        `xl/worksheets/s${i}.xml`,
        `<worksheet><sheetData>${sheets[name].map(rowXml).join('')}</sheetData></worksheet>`,
      ]),
    ),
    'xl/workbook.xml': `<workbook>${properties}<sheets>${each((name, i) => `<sheet name="${name}" r:id="r${i}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, i) => `<Relationship Id="r${i}" Target="worksheets/s${i}.xml"/>`)}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`,
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0 &quot;deg&quot;"/><numFmt numFmtId="165" formatCode="mm:ss.0"/></numFmts>' +
      '<cellXfs><xf numFmtId="164"/><xf numFmtId="22"/><xf numFmtId="165"/></cellXfs></styleSheet>',
  };
}
const zipped = (parts) => zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, bytesOf(xml)])));
const read = (sheets, properties) => readInput(zipped(partsOf(sheets, properties)), { chunkSize: 20 });

const NOON = 45_376.5;
const FIX = { id: 'a', time: epochSeconds('2024-03-25T12:00Z'), lat: 51.5, lon: -0.25 };
const TRACK = [
  ['time', 'id', 'lat', 'lon'],
  [{ date: NOON }, 'a', 51.5, -0.25],
];

test('a sheet is read as a table, with its title, its gaps and its row numbers', async () => {
  const inline = { xml: '<c r="E5" t="inlineStr"><is><r><t>Jo "B"</t></r><r><t>&amp;Co</t></r></is></c>' };
  const rows = [
    ['Fleet'],
    [],
    [...TRACK[0], 'name', 'speed_mps'],
    TRACK[1],
    [...TRACK[1], inline],
    [{ date: NOON }, 'a', undefined, 1],
  ];
  expect(await read({ Log: rows })).toMatchObject({
    format: 'xlsx',
    reports: [FIX, { ...FIX, name: 'Jo "B"&Co' }],
    skips: ['line 6: no latitude'],
    notices: [],
  });
});

test.each([
  [['time'], [{ date: NOON, style: 2 }], ''],
  [['date', 'time'], [{ date: 45_376 }, { date: 0.5 }], ''],
  [['time'], [{ date: NOON - 1462 }], '<workbookPr date1904="1"/>'],
])('%j of %j is whole, however it is shown', async (names, cells, properties) => {
  const rows = [
    ['id', 'lat', 'lon', ...names],
    ['a', 51.5, -0.25, ...cells],
  ];
  expect((await read({ Log: rows }, properties)).reports).toEqual([FIX]);
});

test('sheets of the same columns are all read, and the others are named', async () => {
  const track = TRACK.map((row) => row.toSpliced(1, 1));
  const { reports, notices } = await read({
    Stops: [
      ['lat', 'lon'],
      [1, 2],
    ],
    Van: track,
    Empty: [],
    Bus: track,
  });
  expect(reports.map(({ id }) => id)).toEqual(['Van', 'Bus']);
  expect(notices[0]).toBe('left out the sheets whose columns differ from "Van": "Stops"');
});

test('what is no workbook of tracks is refused with the cause', async () => {
  await expect(
    read({
      Costs: [
        ['a', 'b'],
        [1, 2],
        [3, 4],
      ],
    }),
  ).rejects.toThrow('no latitude and longitude among "a", "b"');
  await expect(read({ Log: [] })).rejects.toThrow('an empty workbook');
  await expect(readInput(zipped(partsOf({ Log: TRACK })).slice(0, 400))).rejects.toThrow('cut off');
  const bomb = zipSync({ 'xl/workbook.xml': bytesOf('<a/>') }, { level: 0 });
  new DataView(bomb.buffer).setUint32(bomb.length - 22 - 15 - 22, 2 ** 30, true);
  await expect(readInput(bomb)).rejects.toThrow('unpacks to over');
});

test('a damaged part gives reports or an InputError', async () => {
  const parts = partsOf({ Log: TRACK });
  const edit = fc.tuple(
    fc.constantFrom(...Object.keys(parts)),
    fc.nat(),
    fc.nat(4),
    fc.constantFrom(...'<>/"9-eZ', '99999', ''),
  );
  const property = fc.asyncProperty(edit, async ([name, at, cut, put]) => {
    const damaged = [...parts[name]].toSpliced(at % parts[name].length, cut, put).join('');
    const result = await readInput(zipped({ ...parts, [name]: damaged })).catch((error) => error);
    expect(result instanceof InputError || result.format === 'xlsx').toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
