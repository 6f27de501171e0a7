import { quote } from '../../errors/wording.ts';
import type { ScalarField } from '../../model/model.ts';
import type { Source } from '../read/source.ts';
import {
  type NumberColumn,
  settleDateOrders,
  settleDecimals,
  tallyDates,
  type Verdicts,
} from '../text/conventions.ts';
import { type DateOrder, readAnyMoment, SHORT_YEARS } from '../text/dates.ts';
import { NumberTally } from '../text/number-tally.ts';
import { currencyOf } from '../text/numbers.ts';
import type { Sighting, Tally } from '../text/tally.ts';
import type { FieldColumn } from './columns.ts';
import type { ImportOptions } from './options.ts';
import { meansMissing } from './read-scalar.ts';
import type { Leaves } from './row-reader.ts';

const PLAINLY_AN_INSTANT = /^\d{4}-.{5}T[\d:.]+Z$/;

/** Sees every value of a file before any is converted, so that each column is decided as a whole. */
export class Survey implements Leaves {
  private readonly numbers = new Map<FieldColumn, NumberColumn>();
  private readonly dates = new Map<
    FieldColumn,
    { name: string; tally: Tally<DateOrder>; shortYear?: boolean }
  >();
  private readonly questions = new Map<FieldColumn, string>();
  private readonly currencies = new Map<FieldColumn, string>();
  private readonly marks = new Map<string, number>();

  constructor(
    private readonly options: ImportOptions,
    /** The file is an export whose own ids are set aside. */
    private readonly hasForeignIds: boolean,
  ) {}

  scalar(raw: unknown, field: ScalarField, column: FieldColumn, row: number): undefined {
    const { name, totals } = field.scalar;
    if (typeof raw === 'object') return;
    const text = String(raw).trim();
    if (meansMissing(text, field, this.options.missing))
      this.marks.set(text, (this.marks.get(text) ?? 0) + 1);
    else if (name === 'Date' || name === 'DateTime') this.seeDate(text, column, row, name === 'DateTime');
    else if (totals && typeof raw === 'string') this.seeNumber(text, column, row, name.endsWith('Int'));
  }

  unsplit(text: string, column: FieldColumn, row: number): void {
    const separator = /[;|]/.exec(text)?.[0] ?? ',';
    this.ask(
      column,
      { row, text },
      `may be one item or several. Give --list-separator "${separator}", or write it as a JSON list.`,
    );
  }

  byId(id: string, column: FieldColumn, row: number): void {
    if (!this.hasForeignIds || column.isMapped) return;
    const { name, target } = column;
    const choices = `Give --ignore "${name}", or --map "${name}=${target.field.path}.id" if the ids are this database's.`;
    this.ask(
      column,
      { row, text: id },
      `is an id, which in this database may be another record's. ${choices}`,
    );
  }

  /** Sets each column's conventions, or adds to the questions. */
  settle(source: Source, verdicts: Verdicts): void {
    const decimals = settleDecimals([...this.numbers.values()], source, this.options, verdicts);
    for (const [at, column] of [...this.numbers.keys()].entries())
      column.decimal = decimals[at] ?? column.decimal;
    const orders = settleDateOrders([...this.dates.values()], this.options, verdicts);
    for (const [at, [column, seen]] of [...this.dates].entries()) {
      column.dateOrder = orders[at] ?? column.dateOrder;
      if (seen.shortYear)
        verdicts.note(`Column ${quote(column.name)}: years of two digits are read as ${SHORT_YEARS}.`);
    }
    for (const [{ name }, sign] of this.currencies)
      verdicts.note(`Column ${quote(name)}: the sign ${sign} is left out.`);
    const marks = [...this.marks].map(([mark, count]) => `${quote(mark)} (${count})`);
    if (marks.length > 0) verdicts.note(`Read as empty, in columns that are not text: ${marks.join(', ')}.`);
    verdicts.questions.push(...this.questions.values());
  }

  private seeNumber(text: string, column: FieldColumn, row: number, whole: boolean): void {
    if (!this.numbers.has(column))
      this.numbers.set(column, { name: column.name, tally: new NumberTally(), whole });
    if (!this.numbers.get(column)?.tally.add(text, row)) return;
    const currency = currencyOf(text);
    if (currency === undefined) return;
    const first = this.currencies.get(column) ?? currency;
    this.currencies.set(column, first);
    if (first !== currency)
      this.ask(column, { row, text }, `is in another currency than the ${first} above it.`);
  }

  private seeDate(text: string, column: FieldColumn, row: number, needsZone: boolean): void {
    if (PLAINLY_AN_INSTANT.test(text)) return;
    const seen = this.dates.get(column) ?? { name: column.name, tally: tallyDates() };
    this.dates.set(column, seen);
    if (!seen.tally.add(text, row)) return;
    const moment = readAnyMoment(text);
    if (moment?.shortYear) seen.shortYear = true;
    if (needsZone && !moment?.offset && !this.options.timezone) {
      this.ask(
        column,
        { row, text },
        'has no time zone. Give --timezone UTC, or a name such as Europe/Oslo.',
      );
    }
  }

  private ask(column: FieldColumn, { row, text }: Sighting, question: string): void {
    if (this.questions.has(column)) return;
    this.questions.set(column, `Row ${row}, column ${quote(column.name)}: ${quote(text)} ${question}`);
  }
}
