// Numbers and times as a listener writes them. What is not known is NaN, and gives an empty string.

/** @param {number} value @param {number} decimals @param {string} [unit] */
export function fixed(value, decimals, unit = '') {
  if (Number.isNaN(value)) return '';
  return (Number(value.toFixed(decimals)) + 0).toFixed(decimals).replace('-', '−') + unit;
}

/** @param {number} count */
export const grouped = count => count.toLocaleString('en');

/** @param {number} hz */
export const kilohertz = hz => fixed(hz / 1e3, 1);

/** As M:SS, or H:MM:SS. @param {number} seconds */
export function clock(seconds) {
  if (Number.isNaN(seconds)) return '';
  const whole = Math.round(Math.max(seconds, 0));
  const hours = Math.floor(whole / 3600), minutes = Math.floor(whole / 60) % 60;
  const last = String(whole % 60).padStart(2, '0');
  return hours ? `${hours}:${String(minutes).padStart(2, '0')}:${last}` : `${minutes}:${last}`;
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 60) return fixed(seconds, 1, ' s');
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** As 2025-03-14 18:30:03. @param {number} utcS */
export function dateTime(utcS) {
  return Number.isNaN(utcS) ? '' : new Date(utcS * 1e3).toISOString().slice(0, 19).replace('T', ' ');
}

/** As 14 Mar. @param {number} utcS */
export function dayAndMonth(utcS) {
  return new Date(utcS * 1e3).toUTCString().slice(5, 11).replace(/^0/, '');
}
