import { DraftError, fromDraft } from './draft.ts';
import { type Field, isNumeric, isText } from './field.ts';
import { EnumValue, type Input, nestOne } from './nest.ts';
import type { Filter } from './view.ts';

export const OPERATOR_LABELS = new Map([
  ['contains', 'contains'],
  ['startsWith', 'starts with'],
  ['eq', 'is'],
  ['neq', 'is not'],
  ['in', 'is any of'],
  ['notIn', 'is none of'],
  ['gt', '>'],
  ['gte', '≥'],
  ['lt', '<'],
  ['lte', '≤'],
  ['set', 'is set'],
  ['unset', 'is not set'],
]);

/** Each is sent as `_not` of its opposite, which also reads rightly on a list: "no item is…". */
const OPPOSITES = new Map([
  ['neq', 'eq'],
  ['notIn', 'in'],
  ['unset', 'set'],
]);

const PRESENCE = ['set', 'unset'];
const EQUALITY = ['eq', 'neq', ...PRESENCE];

export const takesValue = (operator: string) => !PRESENCE.includes(operator);

/** The first is the one to offer. */
export function operatorsOf(field: Field): readonly string[] {
  if (field.kind === 'COMPUTED') return [];
  if (field.type === 'JSON') return PRESENCE;
  if (field.kind === 'ENUM') return ['in', 'notIn', ...PRESENCE];
  if (isText(field)) return ['contains', 'startsWith', ...EQUALITY];
  if (isNumeric(field) || field.type === 'Date') return ['eq', 'neq', 'gt', 'gte', 'lt', 'lte', ...PRESENCE];
  if (field.type === 'DateTime') return ['gte', 'gt', 'lte', 'lt', ...EQUALITY];
  return EQUALITY;
}

/** The filter that finds the records with this value, given as the server sent it. */
export function filterFor(field: Field, value: unknown): Filter {
  if (value === null) return { path: field.path, operator: 'unset', value: '' };
  return { path: field.path, operator: field.kind === 'ENUM' ? 'in' : 'eq', value: String(value) };
}

/** Throws `DraftError`. */
export function toCondition(field: Field, { operator, value }: Filter): Input {
  if (!operatorsOf(field).includes(operator)) throw new DraftError(`"${operator}" does not apply to it.`);
  const opposite = OPPOSITES.get(operator);
  const condition = atPath(field, compare(field, opposite ?? operator, value));
  return opposite ? { _not: condition } : condition;
}

function compare(field: Field, operator: string, text: string): Input {
  if (field.target && operator === 'eq') return { id: { eq: required(text || null) } };
  if (field.target) return field.list ? { id: { notIn: [] } } : { _exists: true };
  if (operator === 'set') return { exists: true };
  const operand = (part: string) => required(fromDraft(field, part));
  if (operator === 'in') return { in: text.split(',').map((name) => new EnumValue(String(operand(name)))) };
  if (operator === 'contains' || operator === 'startsWith') return { [operator]: text, ignoreCase: true };
  return { [operator]: operand(text) };
}

function required<T>(operand: T | null): T {
  if (operand === null) throw new DraftError('Give a value to compare with.');
  return operand;
}

function atPath({ path, list, within }: Field, condition: Input): Input {
  if (within) return nestOne(within, { some: nestOne(path.slice(within.length + 1), condition) });
  return nestOne(path, list ? { some: condition } : condition);
}
