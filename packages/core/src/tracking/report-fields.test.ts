import { fileURLToPath } from 'node:url';
import protobuf from 'protobufjs';
import { expect, test } from 'vitest';
import { fieldsWhere, OWN_FIELDS_BIT, PARTICULARS_BIT, RECORDED_FIELDS, REPORT_FIELDS } from './report-fields.ts';

const ROWS = Object.entries({
  ...RECORDED_FIELDS,
  own: { type: 'text', bit: OWN_FIELDS_BIT },
  particulars: { type: 'text', bit: PARTICULARS_BIT },
});

const fieldsOf = (file, message) =>
  protobuf.loadSync(fileURLToPath(new URL(`../../../../proto/${file}`, import.meta.url))).lookupType(message)
    .fieldsArray;

test('every field but the id has a bit of its own, within a mask of 32 bits', () => {
  expect(fieldsWhere(({ bit }) => bit === undefined)).toEqual(['id']);
  const bits = ROWS.flatMap(([, { bit, falseBit }]) => [bit, falseBit]).filter((bit) => bit !== undefined);
  expect(new Set(bits).size).toBe(bits.length);
  expect(bits.filter((bit) => !(Number.isInteger(bit) && bit >= 0 && bit < 32))).toEqual([]);
});

test('the bits are those of recording format 1', () => {
  const columns = `time lat lon altitude verticalRate selectedAltitude speed course heading
    kind name registration type category origin destination squawk emergency status`.split(/\s+/);
  expect(columns.map((field) => REPORT_FIELDS[field].bit)).toEqual([...Array(19).keys()]);
  expect(REPORT_FIELDS).toMatchObject({ onGround: { falseBit: 19, bit: 20 }, simulated: { bit: 21 } });
});

test('recording.proto has a column for each number and text, whose field number is its bit plus 4', () => {
  const types = { number: 'Numbers', angle: 'Numbers', text: 'Texts' };
  const columns = fieldsOf('recording.proto', 'Block').filter(({ type }) => Object.values(types).includes(type));
  const recorded = ROWS.filter(([, { type, bit }]) => type !== 'flag' && bit !== undefined);
  expect(Object.fromEntries(columns.map(({ name, type, id }) => [name, [type, id]]))).toEqual(
    Object.fromEntries(recorded.map(([field, { type, bit }]) => [field, [types[type], bit + 4]])),
  );
});

test.each([
  ['Report', Object.keys(REPORT_FIELDS), 'double', { own: 'string', edits: 'string' }],
  [
    'Identity',
    ['id', ...fieldsWhere(({ group }) => group === 'identity')],
    'double',
    {
      own: 'string',
      country: 'string',
      military: 'bool',
      operator: 'string',
      model: 'string',
      hull: 'string',
      airframe: 'string',
    },
  ],
  ['TargetState', fieldsWhere(({ group }) => group === 'motion'), 'float', { coasting: 'bool', age: 'uint32' }],
])('%s in wire.proto has the fields of the table', (message, fields, number, others) => {
  const types = { number, angle: number, text: 'string', flag: 'bool' };
  expect(Object.fromEntries(fieldsOf('wire.proto', message).map(({ name, type }) => [name, type]))).toEqual({
    ...Object.fromEntries(fields.map((field) => [field, types[REPORT_FIELDS[field].type]])),
    ...others,
  });
});

test('no two fields are written under one name', () => {
  const columns = Object.values(REPORT_FIELDS).map(({ column }) => column);
  expect(new Set(columns).size).toBe(columns.length);
});
