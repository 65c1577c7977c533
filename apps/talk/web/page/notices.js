// Banners above the page. Each has a topic, and a newer one on that topic replaces it.
import { make, part } from './dom.js';

/**
 * @typedef {object} Notice
 * @property {'alarm' | 'warning' | 'hint'} kind
 * @property {string} title
 * @property {string} text
 * @property {boolean} [fixed] It cannot be dismissed.
 * @property {boolean} [passing] It goes by itself.
 * @property {{label: string, run: () => void}} [action]
 */

const PASSING_MS = 8000;
/** @type {Map<string, HTMLElement>} */
const shown = new Map();

new ResizeObserver(([{ contentRect }]) =>
  document.documentElement.style.setProperty('--notices-height', `${contentRect.height}px`)).observe(part('#notices'));

/** @param {string} topic */
export function withdraw(topic) {
  shown.get(topic)?.remove();
  shown.delete(topic);
}

/**
 * @param {string} topic
 * @param {Notice} notice
 */
export function announce(topic, notice) {
  const words = make('p', '', make('strong', '', notice.title), ' ', notice.text);
  if (!notice.passing && shown.get(topic)?.firstChild?.textContent === words.textContent) return;
  withdraw(topic);
  const banner = make('div', `notice ${notice.kind}`, words);
  banner.setAttribute('role', notice.kind === 'hint' ? 'status' : 'alert');
  if (!notice.fixed) {
    const control = banner.appendChild(make('button', '', notice.action?.label ?? 'Dismiss'));
    control.onclick = notice.action?.run ?? (() => withdraw(topic));
  }
  shown.set(topic, banner);
  part('#notices')[notice.kind === 'alarm' ? 'prepend' : 'append'](banner);
  if (notice.passing) setTimeout(() => shown.get(topic) === banner && withdraw(topic), PASSING_MS);
}

/**
 * @param {string} topic
 * @param {Notice | false} notice For as long as its cause lasts.
 */
export function keepUp(topic, notice) {
  if (notice) announce(topic, notice);
  else withdraw(topic);
}

export const isAlarmed = () => [...shown.values()].some(banner => banner.matches('.alarm'));
