import { SetupError } from '../../errors/setup-error.ts';
import { quote } from '../../errors/wording.ts';
import type { EntityType } from '../../model/model.ts';
import { listMessages } from '../list-messages.ts';
import { isUnnamed } from '../read/header.ts';
import { openSource } from '../read/open-source.ts';
import type { Note, Source } from '../read/source.ts';
import { isExport } from '../text/names.ts';
import { createTimeZone } from '../text/time-zone.ts';
import { Columns } from './columns.ts';
import type { ImportOptions } from './options.ts';
import { readScalar } from './read-scalar.ts';
import { RowReader } from './row-reader.ts';
import { Survey } from './survey.ts';

/** A file that has been read through once, and about which nothing is left to decide. */
export interface Plan {
  readonly type: EntityType;
  readonly source: Source;
  readonly columns: Columns;
  readonly reader: RowReader;
  readonly rowCount: number;
}

/** Throws SetupError with every unknown column and open question. */
export async function planImport(
  type: EntityType,
  path: string,
  options: ImportOptions,
  note: Note,
): Promise<Plan> {
  const reading = {
    missing: options.missing,
    zone: options.timezone ? createTimeZone(options.timezone) : undefined,
  };
  const candidates = new Columns(type, options, []);
  const source = await openSource(path, options, note, (name) => candidates.recognises(name));
  const columns = new Columns(type, options, source.names);
  if (source.isTable) checkHeader(source, columns, options);

  const survey = new Survey(options, isExport(source.names) && columns.get('id').kind !== 'identity');
  const surveyor = new RowReader(columns, source.isTable, options, survey);
  let rowCount = 0;
  for await (const rows of source.rows(note)) {
    for (const row of rows) surveyor.read(row);
    rowCount += rows.length;
  }
  checkUnknown(columns, options);
  noteColumns(type, columns, note);
  const questions: string[] = [];
  survey.settle(source, { note, questions });
  if (questions.length > 0) throw new SetupError(listMessages(questions));

  const reader = new RowReader(columns, source.isTable, options, {
    scalar: (raw, field, column) => readScalar(raw, field, column, reading),
  });
  return { type, source, columns, reader, rowCount };
}

/** A wrong header fails before the rows are read. A column with no name matters only if it has values. */
function checkHeader({ names }: Source, columns: Columns, options: ImportOptions): void {
  for (const column of names.map((name) => columns.get(name))) {
    if (column.kind === 'unknown') column.used = !isUnnamed(column.name);
  }
  checkUnknown(columns, options);
}

function checkUnknown(columns: Columns, { ignoreUnknown }: ImportOptions): void {
  const all = columns.all();
  const unknown = all.filter((column) => column.kind === 'unknown').filter(({ used }) => used);
  const matchesNothing = all.every(({ kind }) => kind === 'unknown');
  if (unknown.length === 0 || (ignoreUnknown && !matchesNothing)) return;
  const fix = matchesNothing
    ? 'No column matches. If that is not the header, see --header-row and --delimiter; else use --map "Column=path".'
    : 'Use --map "Column=path", --ignore "Column" or --ignore-unknown.';
  const list = listMessages(unknown, (column) => `Column ${quote(column.name)} ${column.why()}`);
  throw new SetupError(`${list}\n${fix}`);
}

function noteColumns(type: EntityType, columns: Columns, note: Note): void {
  const has = (path: string | undefined) => path !== undefined && columns.nameOf(path) !== undefined;
  if (has('id') && !has('_createdAt') && !has(type.key?.path)) {
    note('Rows are matched by id alone, so the ids are taken to be those of this database.');
  }
  const unknown = columns.all().filter((column) => column.kind === 'unknown' && column.used);
  if (unknown.length > 0)
    note(`Ignored unknown columns: ${unknown.map(({ name }) => quote(name)).join(', ')}.`);
}
