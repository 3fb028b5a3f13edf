import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../plan/settings.ts';
import { seededRandom } from '../random.ts';
import { FOOT, KM_PER_HOUR, KNOT } from '../units.ts';
import { widthInCells } from './cells.ts';
import { TEMPLATE_LIMITS, templateProblem } from './template-parser.ts';
import { compileTemplate } from './template.ts';

const { style } = DEFAULT_SETTINGS;
const own = { cleared: 80, cargo: 'milk', load: 12.3456789, late: true, code: '007', größe: 'XL' };
const identity = { id: '4ca7b2', kind: 'aircraft', name: 'KLM12', type: 'A320', squawk: '0123', own };
const state = { altitude: 35_000 * FOOT, verticalRate: -8, speed: 450 * KNOT, course: 359.7 };
const fill = (source, changes = {}, values = {}) =>
  compileTemplate(source, style)({ ...identity, own: { ...own, ...values } }, { ...state, ...changes });

test.each([
  ['{name} {type} {squawk}', 'KLM12 A320 0123'],
  ['{altitude}{trend}{speed}', '350↓450'],
  [
    '{altitude:ft} {altitude:m} {speed:km/h} {speed:m/s:.1} {verticalRate} {course}°',
    '35000 10670 833 231.5 -1600 000°',
  ],
  ['{cargo} {cleared} {load} {late} {code} {größe}', 'milk 80 12.346 true 007 XL'],
  [
    '{cargo:6}|{cargo:>6}|{cleared:03}|{load:.1}|{load:>7.2}|{cargo:3}|{cargo:max=9}|',
    'milk  |  milk|080|12.3|  12.35|mi…|milk|',
  ],
  ["{destination|type} {origin|'----'} {'FL' cleared:03 '!'} {'to ' destination}", 'A320 ---- FL080!'],
  ["{'LATE' if late} {'OK' if not late} {'NEW' if not origin} {'HEAVY' if load >= 12}", 'LATE NEW HEAVY'],
  ["{cargo if cargo = 'milk'} {type if cargo != 'milk'} {code if code = 7} {name if speed:kt<451}", 'milk 007 KLM12'],
  ['{origin} {name} {destination}  {origin} {type} {origin}', 'KLM12 A320'],
  ["{{{name}}} {'it''s }'}", "{KLM12} it's }"],
  ['  plain text', '  plain text'],
  ['{origin:4:keep}|', '    |'],
  ['{constructor}{toString}', undefined],
  ['From {origin} to {destination:4}', undefined],
  ['', undefined],
])('%s gives %j', (source, text) => expect(fill(source)?.text).toBe(text));

test('a cleared level shows only while it differs, and keeps its room', () => {
  const at = (feet, cleared) =>
    fill('{altitude:fl} {cleared:03 if cleared != altitude:fl}', { altitude: feet * FOOT }, { cleared });
  expect([at(8300, 80), at(8030, 80), at(8030, '080'), at(8030, undefined)]).toEqual([
    { text: '083 080', cells: 7 },
    { text: '080', cells: 7 },
    { text: '080', cells: 7 },
    { text: '080', cells: 3 },
  ]);
});

test('a changing number never changes the room that a line takes', () => {
  const random = seededRandom(1);
  const sources = [
    '{speed} {name}',
    '{speed:km/h}',
    '{speed:m/s:.1}',
    '{altitude:ft} {altitude:m}{trend}{verticalRate}',
  ];
  for (const source of [...sources, '{load} t', '{load:.2}', "{'LOW' if load < 5} {course}", '{load:>5}']) {
    const cells = Array.from({ length: 200 }, () => {
      const [altitude, speed] = [15_000 * random() ** 3 - 100, 1100 * KM_PER_HOUR * random() ** 3];
      const motion = { altitude, speed, verticalRate: 60 * random() - 30, course: 360 * random() };
      return fill(source, motion, { load: 10 ** (6 * random() - 2) * (random() < 0.2 ? -1 : 1) }).cells;
    });
    expect(new Set(cells).size, source).toBe(1);
  }
});

test('a number too long for its room keeps every digit', () => {
  expect(fill('{load} {load:2}', {}, { load: 123456789 }).text).toBe('123456789 123456789');
});

test('a value is only ever text, on one line and of bounded length', () => {
  expect(fill('{cargo}', {}, { cargo: '{name}<b>$&\n\u202e' }).text).toBe('{name}<b>$&  ');
  expect(fill('{cargo}', {}, { cargo: 'x'.repeat(64) }).text).toBe(`${'x'.repeat(31)}…`);
  expect(fill('{cargo:60} {cargo:60}').cells).toBe(TEMPLATE_LIMITS.cells);
});

test.each([
  ['{name', 'expected "}", but the line ends (at character 6'],
  ['a } b', '"}" closes nothing: write }} for the brace itself (at character 3'],
  ['{}', `expected a field's name or 'text', but found "}" (at character 2`],
  ['{speed:knots}', '"knots" is no unit of speed, which has kt, km/h, mph, m/s (at character 8'],
  ['{cleared:fl}', 'cleared has no unit or format "fl": try 6'],
  ['{sped:km/h}', 'sped has no unit or format "km/h": did you mean "speed"?'],
  ['{name:999}', 'a width is from 1 to 64 (at character 7'],
  ['{name if speed >}', `expected a field's name, a number or 'text', but found "}" (at character 17`],
  ['{name if altitude:kt > 3}', '"kt" is no unit of altitude'],
  ['{nmae}', 'there is no field "nmae": did you mean "name"?'],
  ['{callsign}', 'there is no field "callsign": did you mean "name"?'],
  ['{name if fuel}', 'there is no field "fuel": name it in "fields" if it is your own'],
  ['{id}'.repeat(13), 'a line has at most 12 fields'],
  ['x'.repeat(201), 'a line has at most 200 characters'],
])('%s is refused', (source, cause) => expect(templateProblem(source, ['cleared'])).toContain(cause));

test('any text is either refused with a place, or gives one line that fits its room', () => {
  const random = seededRandom(17);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const maybe = (share, text) => (random() < share ? text : '');
  const fields = 'name altitude speed course trend verticalRate lastHeard origin cargo load late __proto__'.split(' ');
  const options = 'fl ft km/h m/s 3 >8 04 .2 64 9.9 max=1 keep'.split(' ');
  const noise = [...`{}|:'=<>!. \n\t\\$`, 'if', 'not', '{{', '日', '😀', '\ud83d', '\u202e', '\u0301', '0', '1e9'];
  const quote = () => `'${pick(['', 'x', ' ', '}', '日本', "''"])}'`;
  const condition = () =>
    ` if ${pick(fields)}${maybe(0.6, ` ${pick(['=', '!=', '<', '>='])} ${pick(['5', quote(), ...fields])}`)}`;
  const slot = () =>
    `{${maybe(0.2, quote())}${pick(fields)}${maybe(0.2, `|${pick([quote(), ...fields])}`)}${maybe(0.5, `:${pick(options)}`)}` +
    `${maybe(0.2, `:${pick(options)}`)}${maybe(0.2, quote())}${maybe(0.3, condition())}}`;
  const values = [
    undefined,
    '',
    0,
    -0.0004,
    -7,
    1e21,
    -1e300,
    5e-324,
    true,
    '{name}',
    '日本'.repeat(30),
    'a\nb',
    '-',
    '080',
  ];
  const counts = { refused: 0, filled: 0 };

  for (let run = 0; run < 10_000; run++) {
    let source = Array.from({ length: 1 + 4 * random() }, () => pick([slot(), slot(), ' ', 'kt'])).join('');
    while (random() < 0.4) {
      const at = Math.floor(random() * source.length);
      source = source.slice(0, at) + maybe(0.7, pick(noise)) + source.slice(at + Math.floor(2 * random()));
    }
    const problem = templateProblem(source);
    if (problem) {
      counts.refused++;
      if (!/at character \d+ of|at most 200/.test(problem)) expect.fail(`${source} is refused with: ${problem}`);
      continue;
    }
    const target = {
      ...identity,
      kind: pick(['aircraft', 'vessel']),
      own: { cargo: pick(values), load: pick(values) },
    };
    const spans = [];
    const line = compileTemplate(source, style)(
      target,
      pick([state, {}, { onGround: true, speed: 0, age: 120 }]),
      spans,
    );
    if (!line) continue;
    counts.filled++;
    const fits = widthInCells(line.text) <= line.cells && line.cells <= TEMPLATE_LIMITS.cells;
    const isInOrder = spans.every(({ start, end }, i) => start >= (spans[i - 1]?.end ?? 0) && end >= start);
    if (!fits || !isInOrder || /[\p{Cc}\u202e]|undefined|NaN|object/u.test(line.text))
      expect.fail(`${JSON.stringify([source, target.own])} gives ${JSON.stringify(line)}`);
  }
  expect(Math.min(counts.refused, counts.filled)).toBeGreaterThan(2000);
});
