import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { type ChangeView, formatView, parseView, type View } from '../model/view.ts';

export interface Navigation {
  readonly view: View;
  readonly changeView: ChangeView;
  /** Whether the record panel holds changes that are not saved. */
  setDirty(isDirty: boolean): void;
}

/** The URL is the one place where the view lives, so links, reloads and the back button all work. */
export function useNavigation(): Navigation {
  const [hash, setHash] = useState(location.hash);
  const shown = useRef({ hash, isDirty: false });

  /** False if it would lose changes that the person wants to keep. */
  function show(next: string): boolean {
    const [from, to] = [parseView(shown.current.hash), parseView(next)];
    const leavesRecord = from.type !== to.type || from.record !== to.record;
    if (leavesRecord && shown.current.isDirty && !confirm('Discard your changes to this record?'))
      return false;
    shown.current = { hash: next, isDirty: shown.current.isDirty && !leavesRecord };
    setHash(next);
    return true;
  }

  useEffect(() => {
    const stop = new AbortController();
    addEventListener(
      'hashchange',
      () => show(location.hash) || history.pushState(null, '', shown.current.hash),
      stop,
    );
    addEventListener('beforeunload', (event) => shown.current.isDirty && event.preventDefault(), stop);
    return () => stop.abort();
  }, []);

  return {
    view: useMemo(() => parseView(hash), [hash]),
    changeView(change) {
      const before = parseView(shown.current.hash);
      const next = formatView({ ...before, ...change });
      if (next === shown.current.hash || !show(next)) return;
      // Going back should not return to a page with no type, nor step through a search letter by letter.
      const replaces = !before.type || Boolean(before.search && change.search);
      history[replaces ? 'replaceState' : 'pushState'](null, '', next);
    },
    setDirty(isDirty) {
      shown.current.isDirty = isDirty;
    },
  };
}
