import { SetupError } from '../../errors/setup-error.ts';
import { quote } from '../../errors/wording.ts';
import { InvalidValue } from '../../scalars/scalar.ts';

const DAY_MS = 86_400_000;

/** Turns a wall-clock time, `2024-03-10T09:30:00`, into an instant. Throws `InvalidValue`. */
export type TimeZone = (local: string) => Date;

/** `name` is an IANA name such as `Europe/Oslo`, or a fixed offset such as `+01:00`. */
export function createTimeZone(name: string): TimeZone {
  if (/^(UTC|Z)$/i.test(name)) return (local) => new Date(`${local}Z`);
  if (/^[+-](0\d|1[0-4]):[0-5]\d$/.test(name)) return (local) => new Date(local + name);
  const offsetAt = offsetsOf(name);
  const offsetsByDay = new Map<number, number[]>();

  function offsetsAround(wall: number): number[] {
    const day = Math.floor(wall / DAY_MS);
    const offsets = offsetsByDay.get(day) ?? [
      ...new Set([day - 1, day + 2].map((at) => offsetAt(at * DAY_MS))),
    ];
    offsetsByDay.set(day, offsets);
    return offsets;
  }

  return (local) => {
    const wall = Date.parse(`${local}Z`);
    const offsets = offsetsAround(wall);
    const [offset, other] = offsets.length > 1 ? offsets.filter((by) => offsetAt(wall - by) === by) : offsets;
    if (offset !== undefined && other === undefined) return new Date(wall - offset);
    const happened = offset === undefined ? 'never happened' : 'happened twice';
    throw new InvalidValue(
      `The clocks changed, so ${local} ${happened} in ${name}. Write it with an offset.`,
    );
  };
}

function offsetsOf(timeZone: string): (instant: number) => number {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  } catch {
    throw new SetupError(`Unknown time zone ${quote(timeZone)}. Give UTC, Europe/Oslo, +01:00 or the like.`);
  }
  return (instant) => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(format.format(instant)) ?? [];
    return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  };
}
