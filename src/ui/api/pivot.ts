import type { Field, Json, RecordType } from '../model/field.ts';
import { type Input, valueAt } from '../model/nest.ts';
import { request } from './request.ts';
import { selectFields } from './selection.ts';

export interface PivotFields {
  readonly rows: Field;
  readonly columns: Field | undefined;
  readonly sum: Field | undefined;
}

export interface Group {
  readonly key: readonly Json[];
  /** A count or a sum. Null when no record of the group has the summed value. */
  readonly measure: number | string | null;
}

/** The server computes the totals too, so that sums of decimals stay exact. */
export interface PivotGroups {
  readonly cells: readonly Group[];
  readonly rows: readonly Group[];
  readonly columns: readonly Group[];
  readonly total: Group['measure'];
}

export const selectMeasure = (sum: Field | undefined) => (sum ? `sum { ${selectFields([sum])} }` : 'count');

export async function loadPivot(
  type: RecordType,
  { rows, columns, sum }: PivotFields,
  where: Input | undefined,
): Promise<PivotGroups> {
  const groupings = {
    total: [],
    rows: [rows],
    ...(columns && { columns: [columns], cells: [rows, columns] }),
  };
  const parts = Object.entries(groupings).map(([alias, fields]) => {
    const groupBy = JSON.stringify(fields.map(({ path }) => path));
    return `${alias}: ${type.plural}Aggregate(where: $where, groupBy: ${groupBy}) { key ${selectMeasure(sum)} }`;
  });
  const data = await request<Record<string, { key: Json[] }[]>>(
    `query ($where: ${type.name}Where) { ${parts.join(' ')} }`,
    { where },
  );
  const groups = (alias: string) =>
    (data[alias] ?? []).map((group) => ({
      key: group.key,
      measure: valueAt(group, sum ? `sum.${sum.path}` : 'count') as Group['measure'],
    }));
  return {
    cells: groups('cells'),
    rows: groups('rows'),
    columns: groups('columns'),
    total: groups('total')[0]?.measure ?? null,
  };
}
