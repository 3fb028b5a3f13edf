import { expect, test } from 'vitest';
import { seededRandom } from '../../random.ts';
import { Program, sumOf } from './program.ts';

const options = { timeLimit: 60 };

function twoOfThree(unit = 1) {
  const program = new Program('ilp');
  const items = [3, 1, 2].map((value) => program.binary(value * unit));
  program.atMost(sumOf(items, 2), 5);
  return program;
}

test.each([1e-12, 1, 1e25])('finds the whole-number optimum with costs in units of %d', async (unit) => {
  expect(await twoOfThree(unit).maximize(options)).toEqual([1, 0, 1]);
});

test('improves on a start', async () => {
  expect(await twoOfThree().maximize({ ...options, start: new Map([[1, 1]]) })).toEqual([1, 0, 1]);
});

test('solves a linear program, and adds up a variable that is named twice', async () => {
  const program = new Program('lp');
  const x = program.variable({ cost: 1 });
  program.atLeast(sumOf([x, x]), 1);
  expect(await program.minimize(options)).toEqual([0.5]);
});

test('an empty program has an empty solution', async () => {
  expect(await new Program('ilp').minimize(options)).toEqual([]);
});

test('rejects what is infeasible or broken, and works afterwards', async () => {
  const [infeasible, broken] = [twoOfThree(), twoOfThree()];
  infeasible.exactly(sumOf([0, 1, 2]), 3);
  broken.atMost([[0, NaN]], 1);
  await expect(infeasible.maximize(options)).rejects.toThrow(/no optimum.*infeasible/);
  await expect(broken.maximize(options)).rejects.toThrow(/solver failed in method 'ilp'/);
  expect(await twoOfThree().maximize(options)).toEqual([1, 0, 1]);
});

test('a search that runs out of time does not pass for exact', async () => {
  // Splitting several sums in half at once takes branch and bound hours.
  const [program, random] = [new Program('ilp'), seededRandom(1)];
  const items = Array.from({ length: 60 }, () => program.binary());
  for (let row = 0; row < 7; row++) {
    const terms = items.map((item) => [item, Math.floor(random() * 100)]);
    const half = Math.floor(terms.reduce((sum, [, size]) => sum + size, 0) / 2);
    program.exactly([...terms, [program.variable({ cost: 1 }), 1]], half);
  }
  await expect(program.minimize({ timeLimit: 0.1 })).rejects.toThrow(/too large for method 'ilp'.*time limit/);
});
