import { useState } from 'preact/hooks';
import { exportCsv } from '../api/export-csv.ts';
import { recordsLink } from '../api/graphiql-link.ts';
import { Button } from '../controls/button.tsx';
import { Alert, LoadFailure } from '../controls/notice.tsx';
import { RecordGrid } from '../grid/record-grid.tsx';
import type { Field } from '../model/field.ts';
import type { ListQuery } from '../model/query.ts';
import type { Row } from '../model/row.ts';
import { countOf, formatCount } from '../model/text.ts';
import { NoRecords, StatusBar, type ViewProps } from './view-parts.tsx';

interface RecordsViewProps extends ViewProps {
  fields: readonly Field[];
  onFilter(path: string, anchor: HTMLElement): void;
  onOpen(id: string, path?: string): void;
  onSelect(rows: Row[]): void;
  onRefresh(): void;
}

export function RecordsView(props: RecordsViewProps) {
  const { type, view, fields, query, changeView, onRefresh } = props;
  const [outcome, setOutcome] = useState<{ query?: ListQuery; total?: number; error?: Error }>({});
  const { total, error } = outcome.query === query ? outcome : { total: undefined, error: undefined };
  const hiddenCount = type.fields.length - fields.length;
  return (
    <>
      {error && total !== undefined && (
        <Alert>
          These records may be out of date. {error.message} <Button onClick={onRefresh}>Try again</Button>
        </Alert>
      )}
      <div class="stage" aria-busy={total === undefined && !error}>
        <RecordGrid
          {...props}
          sort={view.sort}
          onSort={(sort) => changeView({ sort })}
          onSaved={onRefresh}
          onTotal={(total) => setOutcome({ query, total })}
          onError={(error) => setOutcome({ query, total, error })}
        />
        {total === 0 && <NoRecords {...props} />}
        {error && total === undefined && <LoadFailure what="the records" error={error} onRetry={onRefresh} />}
      </div>
      <StatusBar
        isLive={props.isLive}
        link={recordsLink(type, fields, query)}
        onExport={() => exportCsv(type, fields, query)}
      >
        {total !== undefined && <span>{countOf(total, query.where ? 'matching record' : 'record')}</span>}
        {hiddenCount > 0 && (
          <span class="muted optional">
            {formatCount(fields.length)} of {countOf(type.fields.length, 'column')}
          </span>
        )}
      </StatusBar>
    </>
  );
}
