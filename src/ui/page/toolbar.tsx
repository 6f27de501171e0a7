import type { ComponentChildren } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { Button } from '../controls/button.tsx';
import { useLatest } from '../controls/hooks.ts';
import { Icon } from '../controls/icon.tsx';
import { Popover } from '../controls/popover.tsx';
import { SearchBox } from '../controls/search-box.tsx';
import type { RecordType } from '../model/field.ts';
import type { ChangeView, View } from '../model/view.ts';
import { suggestPivot } from '../pivot/pivot-table.ts';
import { ColumnChooser } from './column-chooser.tsx';

const TYPING_PAUSE_MS = 250;

interface ToolbarProps {
  type: RecordType;
  view: View;
  filled: ReadonlySet<string> | undefined;
  changeView: ChangeView;
  /** The filters. */
  children: ComponentChildren;
}

export function Toolbar({ children, ...props }: ToolbarProps) {
  const { type, view, changeView } = props;
  const [anchor, setAnchor] = useState<HTMLElement | undefined>(undefined);
  return (
    <div class="toolbar">
      <div class="segments">
        <Button icon="table" pressed={!view.pivot} onClick={() => changeView({ pivot: undefined })}>
          Records
        </Button>
        <Button
          icon="pivot"
          pressed={Boolean(view.pivot)}
          onClick={() => changeView({ pivot: view.pivot ?? suggestPivot(type) })}
        >
          Pivot
        </Button>
      </div>
      {!view.pivot && (
        <Button
          kind="quiet"
          icon="columns"
          expanded={Boolean(anchor)}
          onClick={(button) => setAnchor(anchor ? undefined : button)}
        >
          Columns
        </Button>
      )}
      {anchor && (
        <Popover label="Columns" anchor={anchor} onClose={() => setAnchor(undefined)}>
          <ColumnChooser {...props} />
        </Popover>
      )}
      {children}
      {!view.pivot && view.sort.length > 0 && (
        <span class="filter-chip sorted">
          <Icon name="sort" />
          <span class="clip">
            {view.sort.map(({ path, descending }) => `${path}${descending ? ', descending' : ''}`).join('; ')}
          </span>
          <Button
            kind="quiet"
            icon="close"
            label="Remove the sort"
            onClick={() => changeView({ sort: [] })}
          />
        </span>
      )}
      <span class="spacer" />
      <Search search={view.search} onSearch={(search) => changeView({ search })} />
    </div>
  );
}

function Search({ search, onSearch }: { search: string; onSearch(search: string): void }) {
  const [text, setText] = useState(search);
  const latest = useLatest(onSearch);
  useLayoutEffect(() => setText(search), [search]);
  useEffect(() => {
    const timer = text === search ? undefined : setTimeout(() => latest.current(text), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text, search]);
  return <SearchBox label="Search records" value={text} onInput={setText} />;
}
