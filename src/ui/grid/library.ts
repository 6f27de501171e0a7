import {
  CellStyleModule,
  ClientSideRowModelModule,
  ColumnApiModule,
  createGrid,
  EventApiModule,
  type GridApi,
  type GridOptions,
  HighlightChangesModule,
  InfiniteRowModelModule,
  PinnedRowModule,
  RenderApiModule,
  RowApiModule,
  RowSelectionModule,
  ScrollApiModule,
  themeQuartz,
} from 'ag-grid-community';
import { type ComponentChildren, render } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

/** Only these are bundled. */
const modules = [
  CellStyleModule,
  ClientSideRowModelModule,
  ColumnApiModule,
  EventApiModule,
  HighlightChangesModule,
  InfiniteRowModelModule,
  PinnedRowModule,
  RenderApiModule,
  RowApiModule,
  RowSelectionModule,
  ScrollApiModule,
];

const theme = themeQuartz.withParams({
  browserColorScheme: 'inherit',
  accentColor: 'var(--accent)',
  backgroundColor: 'var(--surface)',
  foregroundColor: 'var(--text)',
  borderColor: 'var(--line)',
  headerBackgroundColor: 'var(--raised)',
  rowHoverColor: 'var(--hover)',
  valueChangeValueHighlightBackgroundColor: 'var(--flash)',
  fontFamily: 'inherit',
  fontSize: 13,
  dataFontSize: 13,
  headerFontSize: 12.5,
  headerFontWeight: 550,
  rowHeight: 34,
  headerHeight: 34,
  cellHorizontalPadding: 10,
  columnBorder: { color: 'var(--faint-line)' },
  rowBorder: { color: 'var(--faint-line)' },
  headerColumnBorder: true,
  headerColumnResizeHandleColor: 'transparent',
  wrapperBorder: false,
  wrapperBorderRadius: 0,
});

/** Mounts a grid in the element that is given `container`. The options are read once. */
export function useGrid<T>(options: () => GridOptions<T>) {
  const container = useRef<HTMLDivElement>(null);
  const [api, setApi] = useState<GridApi<T> | undefined>(undefined);
  useLayoutEffect(() => {
    const shared = { theme, animateRows: false, suppressMovableColumns: true, suppressNoRowsOverlay: true };
    const grid = createGrid(container.current as HTMLElement, { ...shared, ...options() }, { modules });
    setApi(grid);
    return () => grid.destroy();
  }, []);
  return { container, api };
}

/** Makes a cell or header component of the grid's out of a stateless Preact one. */
export function gridComponent<P>(view: (params: P) => ComponentChildren) {
  return class {
    readonly #element = Object.assign(document.createElement('span'), { className: 'cell' });

    init(params: P) {
      this.refresh(params);
    }

    refresh(params: P) {
      render(view(params), this.#element);
      return true;
    }

    getGui() {
      return this.#element;
    }
  };
}
