import type { FieldOptions } from '../definition/plugin.ts';
import type { Target } from './specs.ts';

interface Applies {
  readonly options: readonly (keyof FieldOptions)[];
  readonly to: string;
  readonly test: (target: Target, list: boolean) => boolean;
}

const operators = (target: Target) => (target.kind === 'scalar' ? target.scalar.operators : undefined);

export function canBeUnique(target: Target, list: boolean): boolean {
  return target.kind === 'scalar' && operators(target) !== 'exists' && !list;
}

const APPLIES: readonly Applies[] = [
  {
    options: ['min', 'max'],
    to: 'numbers, dates and times. For text, use "maxLength" or "pattern"',
    test: (target) => operators(target) === 'order',
  },
  { options: ['maxLength', 'pattern'], to: 'String and URL', test: (target) => operators(target) === 'text' },
  { options: ['unique'], to: 'a single scalar or enum other than JSON', test: canBeUnique },
  { options: ['onRead', 'onWrite'], to: 'scalars and enums', test: ({ kind }) => kind === 'scalar' },
  { options: ['inverse', 'onDelete'], to: 'references to a type', test: ({ kind }) => kind === 'reference' },
];

/** Refuses the options that would do nothing on a field of this type. */
export function checkFieldOptions(
  { list, required }: { list: boolean; required: boolean },
  target: Target,
  given: Partial<FieldOptions>,
  say: (message: string) => void,
): void {
  for (const { options, to, test } of APPLIES) {
    for (const option of options) {
      const isSet = given[option] !== undefined && given[option] !== false;
      if (isSet && !test(target, list)) say(`"${option}" applies only to ${to}.`);
    }
  }
  if (required && given.onDelete === 'unset') {
    say('a required reference cannot be unset. Use "restrict" or "cascade", or drop the "!".');
  }
  if (given.inverse === 'id') say('"inverse" cannot be "id", which belongs to Attrium.');
}
