// Numbers and names as an operator reads and types them.

const LOWEST_DIAL_HZ = 450e3, HIGHEST_DIAL_HZ = 100e9; // The station's own limits.
/** @type {[string, string][]} What the station says for a command line, and what that is on the page. */
const PAGE_WORDS = [
  ['name another with --speaker', 'choose another speaker'], [' (--tx-limit)', ''],
  ['within --tx-bands', 'within the bands that are allowed'], ['only drop ends', 'only Stop ends'],
  ['log takes a', 'type a'],
];

/** @param {string} phrase One of the station's. A name that begins it, such as a file's, keeps its case. */
export function sentence(phrase) {
  return PAGE_WORDS.reduce((text, [theirs, ours]) => text.replace(theirs, ours), phrase)
    .replace(/^[a-z]+(?=[,;]? |$)/, word => word[0].toUpperCase() + word.slice(1))
    .replace(/[^.?]$/, '$&.');
}

/**
 * With a true minus sign, and never "−0".
 * @param {number | null} value
 * @param {string} unit
 */
export function amount(value, unit, { decimals = 0, plus = false } = {}) {
  if (value === null) return '–';
  const digits = Math.abs(value).toFixed(decimals);
  const sign = Number(digits) === 0 ? '' : value < 0 ? '−' : plus ? '+' : '';
  return `${sign}${digits} ${unit}`;
}

/** @param {number} seconds */
export function minutes(seconds) {
  const whole = Math.floor(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, '0')}`;
}

/** @param {number} hz */
export const kilohertz = hz => String(Math.round(hz) / 1000);

/** @param {string | null} mode */
export function modeName(mode) {
  if (!mode) return '–';
  return mode === 'ssb' ? 'SSB' : mode[0].toUpperCase() + mode.slice(1);
}

/**
 * Takes 7177, 7177.5k or 7.177M. A bare number is in kHz, but 7.177 can only mean MHz.
 * @param {string} text
 * @returns {number | null} In hertz, if a radio could be tuned to it.
 */
export function parseDial(text) {
  const match = /^(\d+(?:[.,]\d*)?)(k|m|khz|mhz|hz)?$/.exec(text.toLowerCase().replace(/\s/g, ''));
  if (!match) return null;
  // "7,177" is the same frequency whether its comma marks decimals or thousands.
  const value = Number(match[1].replace(',', '.'));
  const unit = match[2]?.[0] ?? (value < 100 ? 'm' : value < 1e6 ? 'k' : 'h');
  const hz = Math.round(value * (unit === 'm' ? 1e6 : unit === 'k' ? 1e3 : 1));
  return hz >= LOWEST_DIAL_HZ && hz <= HIGHEST_DIAL_HZ ? hz : null;
}
