import { useLayoutEffect, useState } from 'preact/hooks';
import { Button } from '../controls/button.tsx';

const KEY = 'attrium.theme';

const systemTheme = () => (matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light');

/** Switches between light and dark. Switching back to what the system uses follows the system again. */
export function ThemeButton() {
  const [theme, setTheme] = useState(() => localStorage.getItem(KEY) ?? '');
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
  }, [theme]);

  function toggle() {
    const other = (theme || systemTheme()) === 'dark' ? 'light' : 'dark';
    const next = other === systemTheme() ? '' : other;
    localStorage.setItem(KEY, next);
    setTheme(next);
  }

  return <Button kind="quiet" icon="contrast" label="Switch between light and dark" onClick={toggle} />;
}
