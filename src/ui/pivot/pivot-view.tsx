import { useMemo } from 'preact/hooks';
import { saveFile } from '../api/export-csv.ts';
import { pivotLink } from '../api/graphiql-link.ts';
import { loadPivot } from '../api/pivot.ts';
import { Dropdown, pathOption } from '../controls/dropdown.tsx';
import { useLoad } from '../controls/hooks.ts';
import { LoadFailure, Loading, Notice } from '../controls/notice.tsx';
import { among } from '../controls/picker.tsx';
import type { Field } from '../model/field.ts';
import { countOf, formatCount } from '../model/text.ts';
import type { Pivot } from '../model/view.ts';
import { NoRecords, StatusBar, type ViewProps } from '../page/view-parts.tsx';
import { PivotGrid } from './pivot-grid.tsx';
import {
  buildPivotTable,
  groupableFields,
  MOST_COLUMNS,
  pivotCsv,
  resolvePivot,
  summableFields,
} from './pivot-table.ts';

export function PivotView(props: ViewProps & { pivot: Pivot }) {
  const { type, view, query, pivot, revision, changeView } = props;
  const fields = resolvePivot(type, pivot);
  const load = async () => fields && buildPivotTable(fields, await loadPivot(type, fields, query.where));
  const {
    value: table,
    error,
    isStale,
    reload,
  } = useLoad(load, JSON.stringify([fields, query.where]), revision);
  const groupable = useMemo(() => groupableFields(type), [type]);
  const summable = useMemo(() => summableFields(type), [type]);

  function choice(label: string, part: keyof Pivot, candidates: readonly Field[], none?: string) {
    const first = none ? [{ value: '', label: none, isCurrent: !pivot[part] }] : [];
    const search = (text: string) =>
      among([...first, ...candidates.map((f) => pathOption(f, pivot[part]))])(text);
    const chosen = part === 'sum' && pivot.sum ? `Sum of ${pivot.sum}` : pivot[part];
    return (
      <div class="pivot-choice">
        <span class="muted">{label}</span>
        <Dropdown
          label={label}
          search={search}
          onPick={(path) => changeView({ pivot: { ...pivot, [part]: path } })}
        >
          {chosen || none || 'Choose…'}
        </Dropdown>
      </div>
    );
  }

  function content() {
    if (!fields)
      return <Notice icon="pivot" title="Choose what to group by" text="Pick a field for the rows." />;
    if (error) return <LoadFailure what="the pivot" error={error} onRetry={reload} />;
    if (!table || isStale) return <Loading />;
    if (table.body.length === 0) return <NoRecords {...props} />;
    return (
      <PivotGrid
        table={table}
        onDrill={(filters) => changeView({ pivot: undefined, filters: [...view.filters, ...filters] })}
      />
    );
  }

  const ready = fields && !isStale ? table : undefined;
  return (
    <>
      <div class="pivot-bar">
        {choice('Rows', 'rows', groupable)}
        {choice('Columns', 'columns', groupable, 'None')}
        {choice('Value', 'sum', summable, 'Count')}
      </div>
      <div class="stage">{content()}</div>
      <StatusBar
        isLive={props.isLive}
        link={fields && pivotLink(type, fields, query)}
        onExport={ready && (async () => saveFile(`${type.name}-pivot.csv`, new Blob([pivotCsv(ready)])))}
      >
        {ready && <span>{countOf(ready.body.length, 'group')}</span>}
        {ready && ready.columnCount > MOST_COLUMNS && (
          <strong>
            The first {MOST_COLUMNS} of {formatCount(ready.columnCount)} columns; totals cover them all
          </strong>
        )}
        <span class="muted optional">Double-click a number to see its records</span>
      </StatusBar>
    </>
  );
}
