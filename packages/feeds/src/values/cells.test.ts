import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cellNumber } from './cells.ts';

test('a decimal of any length is read exactly as Number reads it', () => {
  const decimals = fc.stringMatching(/^-?\d{1,9}(\.\d{0,12})?$/);
  fc.assert(
    fc.property(decimals, (text) => Object.is(cellNumber(text), Number(text))),
    { seed: 1, numRuns: 3000 },
  );
  expect(['-', '.', '1.2.3', '1a'].map((text) => cellNumber(text))).toEqual([NaN, NaN, NaN, NaN]);
});
