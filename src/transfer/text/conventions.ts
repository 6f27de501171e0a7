import { quote } from '../../errors/wording.ts';
import type { Note, Source } from '../read/source.ts';
import { DATE_ORDERS, type DateOrder, readMoment } from './dates.ts';
import { commasGroupThousands, type NumberTally } from './number-tally.ts';
import type { DecimalMark } from './numbers.ts';
import { Tally } from './tally.ts';

/** How a file writes its values, where the user has said so. */
export interface Conventions {
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  /** More marks for a missing value. */
  readonly missing?: readonly string[];
  /** For times that carry no offset. */
  readonly timezone?: string;
  /** For lists that are not written as JSON. */
  readonly listSeparator?: string;
}

export const tallyDates = () =>
  new Tally<DateOrder>(DATE_ORDERS, (text, order) => readMoment(text, order)?.day);

export interface Column<Reading> {
  readonly name: string;
  readonly tally: Tally<Reading>;
}

export interface NumberColumn extends Column<DecimalMark> {
  readonly tally: NumberTally;
  /** Its field takes only whole numbers. */
  readonly whole?: boolean;
}

/** Where the outcome goes: an assumption is a note, and an open question stops the command. */
export interface Verdicts {
  readonly note: Note;
  readonly questions: string[];
}

interface Question<Reading, C> {
  readonly flag: string;
  readonly given: Reading | undefined;
  /** The reading that custom gives a disputed value, if there is one. */
  customary(text: string, column: C): Reading | undefined;
}

/** The decimal mark of each of a file's columns of numbers. */
export function settleDecimals(
  columns: readonly NumberColumn[],
  source: Source,
  { decimal }: Conventions,
  verdicts: Verdicts,
): DecimalMark[] {
  const commasGroup = commasGroupThousands(columns.map(({ tally }) => tally));
  // Files with semicolons come from places where a point may well group thousands.
  const pointIsUsual = source.delimiter === undefined || source.delimiter === ',';
  const customary = (text: string, { whole }: NumberColumn) => {
    if (text.includes(',')) return whole || commasGroup ? '.' : undefined;
    if (pointIsUsual) return '.';
    return whole ? ',' : undefined;
  };
  return settle<DecimalMark, NumberColumn>(
    columns,
    { flag: '--decimal', given: decimal, customary },
    verdicts,
  );
}

/** The order of day, month and year in each of a file's columns of dates. */
export function settleDateOrders(
  columns: readonly Column<DateOrder>[],
  { dateOrder }: Conventions,
  verdicts: Verdicts,
): DateOrder[] {
  const customary = (text: string) => (/^\d\d?\. ?\d\d?\. ?\d{4}/.test(text) ? 'dmy' : undefined);
  return settle(columns, { flag: '--date-order', given: dateOrder, customary }, verdicts);
}

/** Decides by the flag, else by the column, else by the file's other columns, else by custom, else asks. */
function settle<Reading, C extends Column<Reading>>(
  columns: readonly C[],
  { flag, given, customary }: Question<Reading, C>,
  { note, questions }: Verdicts,
): Reading[] {
  const ruledOut = new Set(
    columns.flatMap(({ tally }) => tally.readings.filter((each) => tally.misses(each) > 0)),
  );
  const assumptions: string[] = [];
  const readings = columns.map((column) => {
    if (given) return given;
    const { name, tally } = column;
    const consistent = tally.consistent();
    const open =
      consistent.length > 0
        ? consistent
        : tally.readings.toSorted((a, b) => tally.misses(a) - tally.misses(b));
    const dispute = tally.dispute(open);
    if (!dispute) return open[0] as Reading;

    const fileWide = open.filter((reading) => !ruledOut.has(reading));
    if (fileWide.length > 0 && !tally.dispute(fileWide)) return fileWide[0] as Reading;

    const where = `Row ${dispute.row}, column ${quote(name)}: ${quote(dispute.text)}`;
    const usual = consistent.length > 0 ? customary(dispute.text, column) : undefined;
    if (usual && dispute.meanings.has(usual)) {
      assumptions.push(`${where} is read as ${dispute.meanings.get(usual)}`);
      return usual;
    }
    const choices = [...dispute.meanings].map(([reading, meaning]) => `${flag} ${reading} for ${meaning}`);
    questions.push(`${where} is ambiguous. Give ${choices.join(' or ')}`);
    return open[0] as Reading;
  });
  const others = assumptions.length > 1 ? `, and likewise in ${assumptions.length} columns in all` : '';
  if (assumptions[0]) note(`${assumptions[0]}${others}. If that is wrong, give ${flag}.`);
  return readings;
}
