import type { Identity, OwnValue, TargetState } from '../tracking/report.ts';
import { numberIn, readerIn } from './target-fields.ts';

/** A value matches if it equals this, or any item of this list. `null` stands for no value. */
type Equality = OwnValue | null | (OwnValue | null)[];

/** A range includes its ends, which are in `unit` or else in SI. Every part that is given must hold. */
export type FieldTest =
  Equality | { min?: number; max?: number; unit?: string; prefix?: string | string[]; not?: Equality };

/** A target matches if each of these fields passes its test. */
export type When = Record<string, FieldTest>;

export type Matcher = (identity: Identity, state: TargetState) => boolean;

type ValueTest = (value: OwnValue | undefined) => boolean;

const matchers = new WeakMap<When, Matcher>();

/** A `when` is compiled once, so it must not be changed afterwards. With none, every target matches. */
export function matcherOf(when: When = {}): Matcher {
  let matcher = matchers.get(when);
  if (!matcher) matchers.set(when, (matcher = compileWhen(when)));
  return matcher;
}

function compileWhen(when: When): Matcher {
  const tests = Object.entries(when).map(([name, test]): Matcher => {
    const isPlain = test === null || typeof test !== 'object' || Array.isArray(test);
    const read = readerIn(name, isPlain ? undefined : test.unit);
    const passes = isPlain ? equalTo(test) : allOf(test);
    return (identity, state) => passes(read(identity, state));
  });
  return (identity, state) => {
    for (const test of tests) if (!test(identity, state)) return false;
    return true;
  };
}

/** Values are compared as text, since a table gives `7` and `true` as text. A flag that is left out is false. */
function equalTo(wanted: Equality): ValueTest {
  const values = [wanted].flat();
  const texts = new Set(values.filter((value) => value !== null).map(String));
  const allowsNone = values.includes(null) || values.includes(false);
  return (value) => (value === undefined ? allowsNone : texts.has(String(value)));
}

function allOf({ min, max, prefix, not }: Exclude<FieldTest, Equality>): ValueTest {
  const isExcluded = not === undefined ? undefined : equalTo(not);
  const prefixes = prefix === undefined ? undefined : [prefix].flat();
  return (value) =>
    (min === undefined || numberIn(value) >= min) &&
    (max === undefined || numberIn(value) <= max) &&
    (!prefixes || (value !== undefined && prefixes.some((start) => String(value).startsWith(start)))) &&
    !isExcluded?.(value);
}
