// Light or dark: as the system has it, unless this browser was told otherwise.
import { button } from './dom.js';

export function followTheme() {
  const system = matchMedia('(prefers-color-scheme: dark)'), { dataset } = document.documentElement;
  const systemTheme = () => system.matches ? 'dark' : 'light';
  /** @type {Storage | null} */
  let storage = null;
  try {
    storage = localStorage;
  } catch {
    // A browser that blocks cookies blocks this too, and the choice lasts until the page closes.
  }
  system.onchange = () => { dataset.theme = storage?.getItem('theme') ?? systemTheme(); };
  dataset.theme = storage?.getItem('theme') ?? systemTheme();
  button('#theme').onclick = () => {
    dataset.theme = dataset.theme === 'dark' ? 'light' : 'dark';
    if (dataset.theme === systemTheme()) storage?.removeItem('theme');
    else storage?.setItem('theme', dataset.theme);
  };
}
