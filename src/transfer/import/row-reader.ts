import type { ObjectField, ReferenceField, ScalarField } from '../../model/model.ts';
import { isPlainObject } from '../../scalars/json.ts';
import { expected, InvalidValue } from '../../scalars/scalar.ts';
import { own, setValueAt, valueAt } from '../nested-values.ts';
import type { Row } from '../read/source.ts';
import { splitItems } from '../text/words.ts';
import { parseCell, readExtra } from './cell-json.ts';
import type { Column, Columns, FieldColumn } from './columns.ts';
import type { Draft } from './draft.ts';
import { readId, readIdentity } from './identity.ts';
import type { ImportOptions } from './options.ts';

const DEEPEST_KEY = 100;

/** What to make of the values that a row has for scalars. Undefined is no value. */
export interface Leaves {
  scalar(raw: unknown, field: ScalarField, column: FieldColumn, row: number): unknown;
  /** Hears of a list's cell that is read as one item although it may be several. */
  unsplit?(text: string, column: FieldColumn, row: number): void;
  /** Hears of a reference that is given by id. */
  byId?(id: string, column: FieldColumn, row: number): void;
}

/** The record or list item that is being filled. */
interface Place {
  readonly draft: Draft;
  readonly columns: Columns;
  readonly input: Record<string, unknown>;
}

/** Turns rows of cells and nested JSON alike into drafts. */
export class RowReader {
  constructor(
    private readonly columns: Columns,
    private readonly isTable: boolean,
    private readonly options: ImportOptions,
    private readonly leaves: Leaves,
  ) {}

  read(row: Row): Draft {
    const draft: Draft = { row, identity: {}, input: {}, problems: [] };
    if (row.fault) return { ...draft, problems: [{ message: row.fault }] };
    const place = { draft, columns: this.columns, input: draft.input };
    for (const [index, name] of row.names.entries()) {
      const raw = row.values[index];
      if (raw !== undefined || this.options.clearEmpty) this.fill(place, name, raw, this.isTable, 0);
    }
    return draft;
  }

  private fill(place: Place, name: string, given: unknown, isCell: boolean, depth: number): void {
    const column = place.columns.get(name);
    if (column.kind === 'ignored') return;
    try {
      const raw = isCell && typeof given === 'string' ? parseCell(given, column, this.options) : given;
      if (isPlainObject(raw) && !takesWholeObject(column) && depth < DEEPEST_KEY) {
        for (const [key, value] of Object.entries(raw))
          this.fill(place, `${name}.${key}`, value, false, depth + 1);
      } else this.fillColumn(place, column, raw);
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      place.draft.problems.push({ column: column.name, value: given, message: error.message });
    }
  }

  private fillColumn(place: Place, column: Column, raw: unknown): void {
    const isAbsent = raw === undefined || raw === null;
    if (column.kind === 'unknown') column.used ||= !isAbsent;
    if (column.kind === 'identity' && !isAbsent)
      Object.assign(place.draft.identity, readIdentity(column.role, raw));
    if (column.kind === 'extra')
      place.input[column.role] = isAbsent ? this.absence(raw) : readExtra(column.role, raw);
    if (column.kind !== 'field') return;
    const value = isAbsent ? undefined : this.readValue(place, column, raw);
    put(place.input, column, value ?? this.absence(raw));
  }

  /** JSON's null always clears a value, and an empty cell does so only on request. */
  private absence(raw: unknown): null | undefined {
    return raw === null || this.options.clearEmpty ? null : undefined;
  }

  private readValue(place: Place, column: FieldColumn, raw: unknown): unknown {
    if (!column.target.field.list) return this.readItem(place, column, raw);
    const items = this.split(raw, column, place.draft.row.number);
    if (items.includes(null)) throw new InvalidValue('A list cannot have null in it.');
    const values = items
      .map((item) => this.readItem(place, column, item))
      .filter((value) => value !== undefined);
    return values.length > 0 || items.length === 0 ? values : undefined;
  }

  private split(raw: unknown, column: FieldColumn, row: number): readonly unknown[] {
    if (Array.isArray(raw)) return raw;
    if (typeof raw !== 'string') return [raw];
    const { listSeparator } = this.options;
    if (listSeparator) return splitItems(raw, listSeparator);
    if (this.isTable && /[,;|]/.test(raw)) this.leaves.unsplit?.(raw, column, row);
    return [raw];
  }

  private readItem(place: Place, column: FieldColumn, raw: unknown): unknown {
    const { field } = column.target;
    if (field.kind === 'scalar') return this.leaves.scalar(raw, field, column, place.draft.row.number);
    if (field.kind === 'reference') return this.readReference(place, column, field, raw);
    return this.readObject(place, column, field, raw);
  }

  private readReference(
    { draft }: Place,
    column: FieldColumn,
    { target }: ReferenceField,
    raw: unknown,
  ): unknown {
    let [by, given] = [column.target.by, raw];
    if (isPlainObject(raw)) {
      by = target.key && own(raw, target.key.name) != null ? target.key : undefined;
      given = own(raw, by?.name ?? 'id');
      if (given == null) throw expected(`the ${target.key?.name ?? 'id'} of a ${target.name}`, raw);
    }
    if (!by) {
      const id = String(readId(given));
      this.leaves.byId?.(id, column, draft.row.number);
      return { id };
    }
    const key = this.leaves.scalar(given, by, column, draft.row.number);
    return key === undefined ? undefined : { [by.name]: key };
  }

  private readObject(
    { draft, columns }: Place,
    column: FieldColumn,
    field: ObjectField,
    raw: unknown,
  ): unknown {
    if (!isPlainObject(raw)) throw expected(field.list ? 'a JSON list of objects' : 'a JSON object', raw);
    const item = { draft, columns: columns.itemsOf(field, column.name), input: {} };
    for (const [key, value] of Object.entries(raw)) this.fill(item, key, value, false, 0);
    return item.input;
  }
}

/** Any other object is read key by key, as if each were a column with a dotted name. */
function takesWholeObject(column: Column): boolean {
  if (column.kind !== 'field') return column.kind !== 'unknown';
  return column.target.field.list || column.target.field.kind !== 'object';
}

function put(input: Record<string, unknown>, { target }: FieldColumn, value: unknown): void {
  if (value === undefined) return;
  const present = valueAt(input, target.steps) ?? undefined;
  if (present === undefined) setValueAt(input, target.steps, value);
  else if (value !== null)
    throw new InvalidValue(`Another column also fills ${target.field.path}. Leave one out with --ignore.`);
}
