// The rows of index.csv, which follow the page's own markup as blocks of JSON.
import { clock, dateTime } from './format.js';

/** One transmission. A number that is not known is NaN. */
export class Row {
  /** @param {string[]} cells @param {Map<string, number>} columns @param {number} order */
  constructor(cells, columns, order) {
    this.cells = cells;
    this.columns = columns;
    this.order = order;
    this.name = this.text('saved_as');
    this.file = this.text('file');
    this.call = this.text('call');
    this.mode = this.text('mode');
    this.sideband = this.text('sideband').toUpperCase();
    this.utcS = Date.parse(this.text('utc')) / 1e3;
    this.startS = this.number('start_s');
    this.lengthS = this.number('end_s') - this.startS;
    this.dialHz = this.number('dial_hz');
    this.snrDb = this.number('snr_db');
    this.lostShare = this.number('lost') / this.number('frames');
    this.words = [this.call, this.mode, this.file, this.sideband, dateTime(this.utcS),
      this.dialHz / 1e3 || '', this.text('mi'), this.text('why'), this.text('reading'), this.name]
      .join(' ').toLowerCase();
  }

  /** @param {string} column @returns {string} */
  text(column) {
    return this.cells[this.columns.get(column) ?? -1] ?? '';
  }

  /** @param {string} column @returns {number} */
  number(column) {
    const value = parseFloat(this.text(column));
    return Number.isFinite(value) ? value : NaN;
  }

  /** @returns {boolean} */
  joinedLate() {
    return this.mode !== 'neural' && !this.text('resumes') && this.text('preamble').toLowerCase() === 'false';
  }

  /** UTC, or else the time into its recording. @returns {string} */
  when() {
    return dateTime(this.utcS) || `at ${clock(this.startS)}`;
  }
}

/** A row that a kill cut short gives nothing. @param {Element | null} block @returns {string[]} */
function cellsOf(block) {
  try {
    return JSON.parse(block?.textContent ?? '');
  } catch {
    return [];
  }
}

/** @returns {Row[]} */
export function readRows() {
  const names = cellsOf(document.querySelector('script.columns'));
  const columns = new Map(names.map((name, place) => [name, place]));
  return [...document.querySelectorAll('script.row')]
    .map((block, order) => new Row(cellsOf(block), columns, order))
    .filter(row => row.name);
}
