// Text from the air or from a file's name only ever goes into the page as text.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string>} attributes
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** @param {string} mode */
export function modeBadge(mode) {
  return make('span', { 'class': 'badge', 'data-mode': mode }, mode || 'unknown');
}

/**
 * A term and its value, for a description list.
 * @param {string} term @param {string} value @param {string} [kind]
 */
export function fact(term, value, kind = '') {
  return make('div', { class: kind }, make('dt', {}, term), make('dd', {}, value));
}
