import { type ReactElement, useLayoutEffect, useState } from 'react';

const THEME_KEY = 'mediafleet.theme';

export function ThemePicker(): ReactElement {
  const [theme, setTheme] = useState(() => localStorage.getItem(THEME_KEY) ?? 'system');
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
    localStorage.setItem(THEME_KEY, theme);
  }, [theme]);
  return (
    <label className="field">
      Theme
      <select value={theme} onChange={({ target }) => setTheme(target.value)}>
        <option value="system">As the system</option>
        <option value="light">Light</option>
        <option value="dark">Dark</option>
      </select>
    </label>
  );
}
