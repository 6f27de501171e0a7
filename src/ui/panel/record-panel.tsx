import { useLayoutEffect, useRef } from 'preact/hooks';
import { loadWholeRecord } from '../api/whole-record.ts';
import { Button } from '../controls/button.tsx';
import { useLoad } from '../controls/hooks.ts';
import { Alert, LoadFailure, Loading, Notice } from '../controls/notice.tsx';
import type { RecordType } from '../model/field.ts';
import { labelOf, type Row, type WholeRecord } from '../model/row.ts';
import { NEW_RECORD } from '../model/view.ts';
import { RecordForm } from './record-form.tsx';

interface RecordPanelProps {
  type: RecordType;
  /** An id, or `NEW_RECORD`. */
  id: string;
  focus: string | undefined;
  revision: number;
  onDirty(isDirty: boolean): void;
  onSaved(id: string): void;
  onDelete(record: Row): void;
  /** `isSure` when the person has said to discard their changes. */
  onClose(isSure?: boolean): void;
}

export function RecordPanel({ type, id, revision, onClose, ...form }: RecordPanelProps) {
  const isNew = id === NEW_RECORD;
  const load = async () => (isNew ? undefined : loadWholeRecord(type, id));
  const { value, error, isStale, reload } = useLoad(load, id, revision);
  // A record that is deleted meanwhile stays in sight, with whatever was typed into it.
  const last = useRef<WholeRecord | undefined>(undefined);
  last.current = value ?? last.current;
  const record = last.current;
  const title = record ? labelOf(record, type.self) : isNew ? `New ${type.name}` : `${type.name} ${id}`;

  const panel = useRef<HTMLElement>(null);
  const opener = useRef(document.activeElement as HTMLElement | null);
  useLayoutEffect(() => {
    if (!panel.current?.contains(document.activeElement)) panel.current?.focus();
    return () => opener.current?.focus({ preventScroll: true });
  }, []);

  function content() {
    if (isNew || record)
      return <RecordForm type={type} stored={record} {...form} onCancel={() => onClose(true)} />;
    if (error) return <LoadFailure what="the record" error={error} onRetry={reload} />;
    if (isStale) return <Loading />;
    return <Notice icon="search" title="No such record" text="It was deleted, or you may not read it." />;
  }

  return (
    <aside
      ref={panel}
      class="panel"
      aria-label={isNew ? title : `${type.name} ${id}`}
      tabIndex={-1}
      onKeyDown={({ key }) => key === 'Escape' && onClose()}
    >
      <header>
        <div class="clip">
          <h2 class="clip">{title}</h2>
          {record && (
            <small>
              {type.name} · id {id} · version {record.version}
            </small>
          )}
        </div>
        <Button kind="quiet" icon="close" label="Close the panel" onClick={() => onClose()} />
      </header>
      {record && !value && <Alert warning>This record has been deleted, or you may no longer read it.</Alert>}
      {content()}
    </aside>
  );
}
