import type { Problem } from '../api/request.ts';
import { Button } from '../controls/button.tsx';
import { ValueInput } from '../inputs/value-input.tsx';
import { SCALARS } from '../model/field.ts';
import { focusLastItem, ProblemList } from './entry-editor.tsx';
import { type MetaDraft, metaField } from './form.ts';

interface MetaEditorProps {
  entries: readonly MetaDraft[];
  problems: readonly Problem[];
  isReadOnly: boolean;
  onChange(entries: readonly MetaDraft[]): void;
}

export function MetaEditor({ entries, problems, isReadOnly, onChange }: MetaEditorProps) {
  function add(button: HTMLElement) {
    onChange([...entries, { key: '', type: 'String', draft: null }]);
    focusLastItem(button);
  }

  return (
    <fieldset class="panel-section" disabled={isReadOnly}>
      <legend>Metadata</legend>
      <p class="hint">Typed values that only this record has.</p>
      {entries.map((entry, index) => {
        const change = (part: Partial<MetaDraft>) => onChange(entries.with(index, { ...entry, ...part }));
        return (
          <div class="item meta">
            <input
              aria-label={`Metadata key ${index + 1}`}
              placeholder="Key"
              value={entry.key}
              onInput={({ currentTarget }) => change({ key: currentTarget.value })}
            />
            <select
              aria-label={`Metadata type ${index + 1}`}
              value={entry.type}
              onChange={({ currentTarget }) => change({ type: currentTarget.value })}
            >
              {SCALARS.map((name) => (
                <option value={name}>{name}</option>
              ))}
            </select>
            <ValueInput
              key={entry.type}
              field={metaField(entry.type)}
              label={`Metadata value ${index + 1}`}
              draft={entry.draft}
              isOptional={false}
              onChange={(draft) => change({ draft })}
            />
            <Button
              kind="quiet"
              icon="close"
              label={`Remove metadata ${index + 1}`}
              onClick={() => onChange(entries.toSpliced(index, 1))}
            />
          </div>
        );
      })}
      <ProblemList problems={problems} path="_meta" />
      {!isReadOnly && (
        <Button kind="quiet" icon="plus" onClick={add}>
          Add metadata
        </Button>
      )}
    </fieldset>
  );
}
