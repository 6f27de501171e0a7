import type { CellClickedEvent, GridApi } from 'ag-grid-community';
import { hasChoices } from '../inputs/choices.ts';
import type { Draft } from '../model/draft.ts';
import { type Field, needsPanel, type RecordType } from '../model/field.ts';
import { Failure, type Row } from '../model/row.ts';
import { cellText } from '../model/text.ts';
import type { Edit, Step } from './cell-editor.tsx';
import { isEditable } from './columns.tsx';

/** What a key, a click or a paste on a cell asks for. */
export type Intent = { edit: Edit } | { open: string; path?: string } | undefined;

export interface Spot {
  readonly row: Row;
  /** Undefined in the id and selection columns. */
  readonly field: Field | undefined;
}

export function focusedSpot(api: GridApi<Row>, type: RecordType): Spot | undefined {
  const cell = api.getFocusedCell();
  const row = cell && api.getDisplayedRowAtIndex(cell.rowIndex)?.data;
  return row ? { row, field: type.paths.get(cell.column.getColId()) } : undefined;
}

function editInPlace(
  type: RecordType,
  { row, field }: Spot,
  how: Pick<Edit, 'typed' | 'instant'> = {},
): Intent {
  if (!field || !isEditable(type, field) || needsPanel(field)) return undefined;
  const value = row.values.get(field.path);
  return value === undefined || value instanceof Failure ? undefined : { edit: { row, field, ...how } };
}

const saveAtOnce = (type: RecordType, spot: Spot, draft: Draft) =>
  editInPlace(type, spot, { instant: { draft } });

function toggle(type: RecordType, spot: Spot): Intent {
  return spot.field && saveAtOnce(type, spot, String(!spot.row.values.get(spot.field.path)));
}

/** Enter or a double click. What cannot be edited in place opens in the panel. */
export function activate(type: RecordType, spot: Spot): Intent {
  return editInPlace(type, spot) ?? { open: spot.row.id, path: spot.field?.path };
}

export function intentOfKey(type: RecordType, spot: Spot, event: KeyboardEvent): Intent {
  const { key } = event;
  if ((event.ctrlKey || event.metaKey) && !event.getModifierState('AltGraph')) return undefined;
  if (key === 'Enter' && event.shiftKey) return { open: spot.row.id, path: spot.field?.path };
  if (key === 'Enter' || key === 'F2') return activate(type, spot);
  if (key === 'Delete' || key === 'Backspace') return saveAtOnce(type, spot, null);
  if (spot.field?.type === 'Boolean') return key === ' ' ? toggle(type, spot) : undefined;
  if ([...key].length > 1 || key === ' ') return undefined;
  // A date input cannot be given a first character.
  const isDate = spot.field?.type === 'Date' || spot.field?.type === 'DateTime';
  return editInPlace(type, spot, isDate ? {} : { typed: key });
}

export function intentOfClick(type: RecordType, spot: Spot, { event }: CellClickedEvent<Row>): Intent {
  return (event?.target as Element | undefined)?.closest('.tick') ? toggle(type, spot) : undefined;
}

export function intentOfPaste(type: RecordType, spot: Spot, pasted: string): Intent {
  // Spreadsheets end a copied cell with a line break.
  const text = pasted.replace(/\r?\n$/, '');
  if (!spot.field || text === '') return undefined;
  return hasChoices(spot.field) ? editInPlace(type, spot, { typed: text }) : saveAtOnce(type, spot, text);
}

export const copiedText = ({ row, field }: Spot) =>
  field ? cellText(field, row.values.get(field.path)) : row.id;

/** Gives the focus back to the grid, at the edited cell or beside it. */
export function focusAfter(api: GridApi<Row>, { row, field }: Edit, step: Step): void {
  const rowIndex = api.getRowNode(row.id)?.rowIndex ?? api.getFocusedCell()?.rowIndex;
  const column = api.getColumn(field.path);
  if (step === undefined || typeof rowIndex !== 'number' || !column) return;
  const columns = api.getAllDisplayedColumns();
  const next = columns[columns.indexOf(column) + step] ?? column;
  api.ensureColumnVisible(next);
  api.setFocusedCell(rowIndex, next);
}
