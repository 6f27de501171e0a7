import type { ObjectField, ScalarField } from '../../model/model.ts';
import { floatScalar } from '../../scalars/float.ts';
import { operatorsOf } from '../../scalars/operators.ts';
import { InvalidValue, type Key } from '../../scalars/scalar.ts';
import { parseText, stringScalar } from '../../scalars/string.ts';
import { and, type Condition, element, FALSE, oneOf, or, value } from '../../store/query/condition.ts';
import { metaKeyField, metaValueField, metaValueFields } from '../meta.ts';
import { type Comparison, readComparisons } from './comparisons.ts';
import type { At, FilterReading } from './reading.ts';
import { keyOf, testsOf } from './subjects.ts';

/** `{ key, type, …operators }`. Each entry is compared as its own scalar, if the operand can be read as one. */
export function readMetaFilter(reading: FilterReading, meta: ObjectField, input: unknown, at: At): Condition {
  const { problems } = reading;
  const entries = new Map(reading.entries(input, at));
  const key = problems.attempt(`${at.path}.key`, () => parseText(entries.get('key')));
  const type = entries.get('type');
  const only =
    type === undefined ? undefined : problems.attempt(`${at.path}.type`, () => metaValueField(meta, type));
  if (key === undefined) return FALSE;
  const named = value(metaKeyField(meta), [oneOf([key])], true);

  const passes = (comparisons: readonly Comparison[]) => {
    if (comparisons.length === 0 && !only) return element(meta, named);
    for (const { operands, path } of comparisons) {
      for (const operand of operands) problems.attempt(path, () => assertComparable(operand));
    }
    const typed = (only ? [only] : metaValueFields(meta)).map((field) => passesAs(field, comparisons));
    return element(meta, and([named, or(typed)]));
  };
  const operators = [...entries].filter(([name]) => name !== 'key' && name !== 'type');
  return readComparisons(
    reading,
    { name: '_meta', operators: operatorsOf(stringScalar), passes },
    operators,
    at,
  );
}

function assertComparable(operand: unknown): void {
  if (typeof operand === 'string') parseText(operand);
  else if (typeof operand === 'object') throw new InvalidValue('Expected text, a number, true or false.');
}

function passesAs(field: ScalarField, comparisons: readonly Comparison[]): Condition {
  // An Int can be greater than 1.5.
  const scalar = field.scalar.name === 'Int' ? floatScalar : field.scalar;
  if (!comparisons.every(({ op }) => operatorsOf(scalar).includes(op))) return FALSE;
  const tests = comparisons.flatMap(({ op, operands, folded: asked }) => {
    const folded = asked && scalar.operators === 'text';
    const keys = operands.flatMap((operand): Key[] => {
      try {
        return [keyOf(scalar, operand, folded)];
      } catch (error) {
        if (error instanceof InvalidValue) return [];
        throw error;
      }
    });
    return testsOf({ op, folded }, keys);
  });
  return value(field, tests, true);
}
