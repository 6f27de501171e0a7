import type { RecordType } from '../model/field.ts';

interface VisibilityEditorProps {
  type: RecordType;
  hidden: readonly string[];
  isReadOnly: boolean;
  onChange(hidden: readonly string[]): void;
}

export function VisibilityEditor({ type, hidden, isReadOnly, onChange }: VisibilityEditorProps) {
  const paths = type.fields.filter(({ hideable }) => hideable).map(({ path }) => path);
  const covers = (choice: string, path: string) => `${path}.`.startsWith(`${choice}.`);
  const isHidden = (path: string) => hidden.some((choice) => covers(choice, path));

  /** Showing one path of a hidden object leaves its other paths hidden, each by itself. */
  function reveal(path: string): string[] {
    return hidden.flatMap((choice) =>
      covers(choice, path) ? paths.filter((other) => other !== path && covers(choice, other)) : choice,
    );
  }

  return (
    <fieldset class="panel-section" disabled={isReadOnly}>
      <legend>Hidden from others</legend>
      <p class="hint">Only the record's owner and admins see the values that are ticked.</p>
      <div class="checks">
        {paths.map((path) => (
          <label>
            <input
              type="checkbox"
              aria-label={`Hide ${path}`}
              checked={isHidden(path)}
              onChange={() => onChange(isHidden(path) ? reveal(path) : [...hidden, path])}
            />
            {path}
          </label>
        ))}
      </div>
    </fieldset>
  );
}
