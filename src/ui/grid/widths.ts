import type { GridApi } from 'ag-grid-community';
import { type Field, isMany, lastName } from '../model/field.ts';
import type { Row } from '../model/row.ts';
import { cellText } from '../model/text.ts';

// Widths are estimated from lengths: measuring would need every column to be rendered.
const CHARACTER = 7.2;
const CAPITAL = 9;
const HEADING_EXTRA = 62;
const CELL_EXTRA = 24;
const CHIP_EXTRA = 16;
const NARROWEST = 88;
const WIDEST = 300;

const BY_TYPE = new Map([
  ['String', 150],
  ['URL', 200],
  ['UUID', 290],
  ['JSON', 200],
  ['Date', 110],
  ['DateTime', 200],
]);

function textWidth(text: string): number {
  const start = text.slice(0, 100);
  const capitals = start.replace(/[^A-Z\d]/g, '').length;
  return capitals * CAPITAL + (start.length - capitals) * CHARACTER;
}

function bounded(field: Field, content: number): number {
  const heading = textWidth(lastName(field.path)) + HEADING_EXTRA;
  return Math.round(Math.min(Math.max(content, heading, NARROWEST), WIDEST));
}

export function startingWidth(field: Field): number {
  return bounded(field, field.target || isMany(field) ? 160 : (BY_TYPE.get(field.type) ?? 110));
}

/** Wide enough for nine in ten of the values in these rows. Undefined if they have none. */
function fittedWidth(field: Field, rows: readonly Row[]): number | undefined {
  if (field.type === 'DateTime') return undefined;
  const texts = rows.map((row) => cellText(field, row.values.get(field.path))).filter(Boolean);
  const widths = texts.map(textWidth).sort((a, b) => a - b);
  const typical = widths[Math.floor(widths.length * 0.9)];
  if (typical === undefined) return undefined;
  const chips = isMany(field) || field.target ? 2 : Number(Boolean(field.values));
  return bounded(field, typical + CELL_EXTRA + chips * CHIP_EXTRA);
}

export function fitColumns(api: GridApi<Row>, fields: readonly Field[], rows: readonly Row[]): void {
  const widths = fields
    .filter(({ path }) => rows[0]?.values.has(path))
    .map((field) => ({ key: field.path, newWidth: fittedWidth(field, rows) ?? 0 }));
  api.setColumnWidths(widths.filter(({ newWidth }) => newWidth > 0));
}
