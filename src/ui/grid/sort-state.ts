import type { GridApi } from 'ag-grid-community';
import { isSame, type Row } from '../model/row.ts';
import type { Sort } from '../model/view.ts';

export function readSort(api: GridApi<Row>): Sort[] {
  const sorted = api.getColumnState().filter(({ sort }) => sort);
  sorted.sort((a, b) => (a.sortIndex ?? 0) - (b.sortIndex ?? 0));
  return sorted.map(({ colId, sort }) => ({ path: colId, descending: sort === 'desc' }));
}

export function showSort(api: GridApi<Row>, sorts: readonly Sort[]): void {
  if (isSame(readSort(api), sorts)) return;
  const state = sorts.map(({ path, descending }, sortIndex) => {
    return { colId: path, sort: descending ? ('desc' as const) : ('asc' as const), sortIndex };
  });
  api.applyColumnState({ state, defaultState: { sort: null } });
}
