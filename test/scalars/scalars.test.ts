import Big from 'big.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compareKeys } from '../../src/scalars/compare.ts';
import { isOrdered } from '../../src/scalars/operators.ts';
import { InvalidValue } from '../../src/scalars/scalar.ts';
import { SCALARS } from '../../src/scalars/scalars.ts';
import { foldCase } from '../../src/scalars/string.ts';

/** For each scalar: values in rising order, other spellings with their canonical form, and what is refused. */
const CASES = {
  String: { values: ['', 'A', 'a', 'é', '\uffff', '😀'], refused: [1, 'a\0', '\ud800'] },
  Int: {
    values: [-(2 ** 31), -1, 0, 9, 10, 2 ** 31 - 1],
    spellings: [[-0, 0]],
    refused: [1.5, '1', 2 ** 31],
  },
  Float: {
    values: [-1e300, -2, 0, 1e-300, 1.5, 10],
    spellings: [[-0, 0]],
    refused: ['1', Number.NaN, 1 / 0],
  },
  Boolean: { values: [false, true], refused: [0, 'true'] },
  BigInt: {
    values: ['-10', '-9', '0', '9007199254740992', '9007199254740993', '9'.repeat(38)],
    spellings: [
      [12, '12'],
      ['007', '7'],
    ],
    refused: ['1.5', '', '9'.repeat(39), 2 ** 53 + 2],
  },
  Decimal: {
    values: ['-2', '-1.25', '-1.2', '0', '0.001', '1.5', '9', '10', '123456789123456.12345'],
    spellings: [
      ['1.50', '1.5'],
      ['-0.0', '0'],
      ['1e3', '1000'],
      [0.1, '0.1'],
    ],
    refused: ['1,5', 'NaN', '1e9999', 0.1 + 0.2],
  },
  Date: { values: ['0001-01-01', '2024-02-29', '2024-03-10'], refused: ['2023-02-30', '2024-3-1', 20240301] },
  DateTime: {
    values: ['1969-12-31T23:59:59.999Z', '2024-03-10T09:30:00.000Z'],
    spellings: [['2024-03-10T01:30-08:00', '2024-03-10T09:30:00.000Z']],
    refused: ['2024-03-10T09:30:00', '2023-02-30T00:00:00Z', '2024-03-10'],
  },
  UUID: {
    values: ['123e4567-e89b-12d3-a456-426614174000'],
    spellings: [['123E4567-E89B-12D3-A456-426614174000', '123e4567-e89b-12d3-a456-426614174000']],
    refused: ['123e4567', 1],
  },
  URL: {
    values: ['https://example.com/A', 'https://example.com/a'],
    refused: ['example.com', ' https://a.b'],
  },
  JSON: {
    values: [0, false, '', [], { a: [null, { b: 1 }] }],
    refused: [{ 'a\0': 1 }, ['\udc00'], Number.NaN],
  },
};

describe.each(Object.entries(SCALARS))('%s', (name, scalar) => {
  const { values, spellings = [], refused } = CASES[name];

  test('has one canonical form, which survives its text form', () => {
    for (const [input, value] of [...values.map((each) => [each, each]), ...spellings]) {
      expect(scalar.parse(input)).toEqual(value);
      expect(scalar.fromText(scalar.toText(value))).toEqual(value);
    }
  });

  test('refuses what it cannot hold', () => {
    for (const input of [...refused, null])
      expect(() => scalar.parse(input), String(input)).toThrow(InvalidValue);
  });

  if (!isOrdered(scalar)) return;
  test('has keys that order as its values do', () => {
    expect(values.toReversed().map(scalar.toKey).sort(compareKeys).map(scalar.fromKey)).toEqual(values);
  });
});

test('any two decimals order by their keys', () => {
  const { parse, toKey, fromKey } = SCALARS.Decimal;
  const decimal = fc
    .tuple(fc.bigInt(-(10n ** 20n), 10n ** 20n), fc.integer({ min: -17, max: 17 }))
    .map(([digits, exponent]) => parse(`${digits}e${exponent}`));
  const property = (a, b) => {
    expect(compareKeys(toKey(a), toKey(b))).toBe(new Big(a).cmp(b));
    expect(fromKey(toKey(a))).toBe(a);
  };
  fc.assert(fc.property(decimal, decimal, property), { seed: 1, numRuns: 2000 });
});

test('case is ignored in every script', () => {
  expect(['ÉCOLE', 'Иван', 'STRASSE', 'ΟΔΟΣ'].map(foldCase)).toEqual(
    ['école', 'иван', 'Straße', 'οδος'].map(foldCase),
  );
});
