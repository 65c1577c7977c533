// Finding and changing the page's elements. Text only ever goes in as text.

/**
 * @template {HTMLElement} T
 * @param {string} selector
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(selector, kind) {
  const element = document.querySelector(selector);
  if (!(element instanceof kind)) throw new Error(`the page has no ${selector}`);
  return element;
}

export const part = (/** @type {string} */ selector) => find(selector, HTMLElement);
export const button = (/** @type {string} */ selector) => find(selector, HTMLButtonElement);
export const input = (/** @type {string} */ selector) => find(selector, HTMLInputElement);

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * Leaves an unchanged text alone, or a screen reader would say it ten times a second.
 * @param {Node} element
 * @param {string} text
 */
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * @param {HTMLElement} element
 * @param {boolean} pressed
 */
export function press(element, pressed) {
  if (element.getAttribute('aria-pressed') !== String(pressed))
    element.setAttribute('aria-pressed', String(pressed));
}

/**
 * Calls `action` at once, and then at most once an interval, with the latest value.
 * @template T
 * @param {number} intervalMs
 * @param {(value: T) => void} action
 * @returns {(value: T) => void}
 */
export function throttle(intervalMs, action) {
  let timer = 0, dueMs = 0;
  return value => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      dueMs = performance.now() + intervalMs;
      action(value);
    }, dueMs - performance.now());
  };
}
