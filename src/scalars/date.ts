import { defineScalar, expected } from './scalar.ts';

/** JavaScript would roll 30 February over into March, so the day has to survive a round trip. */
export function isCalendarDay(text: string): boolean {
  if (!/^\d{4}-\d\d-\d\d$/.test(text)) return false;
  const midnight = new Date(`${text}T00:00:00Z`);
  return midnight.getUTCDate() === Number(text.slice(8));
}

export const dateScalar = defineScalar({
  name: 'Date',
  description: 'A calendar day, with no time and no zone: `"2024-03-10"`.',
  operators: 'order',
  keyType: 'string',
  parse(input) {
    if (typeof input === 'string' && isCalendarDay(input)) return input;
    throw expected('a real day written as YYYY-MM-DD', input);
  },
});
