// The table of transmissions. Only the rows in sight are in the document, however many there are.
import { byId, make, modeBadge } from './dom.js';
import { clock, dateTime, fixed, kilohertz } from './format.js';

/** @typedef {import('./rows.js').Row} Row */
/**
 * @typedef {object} Column
 * @property {string} kind
 * @property {string} title
 * @property {(row: Row) => number | string} key empty or NaN goes last
 * @property {(row: Row) => (Node | string)[]} content
 */

const SPARE_ROWS = 12, POOR_SHARE = 0.1;

/** @type {Column[]} */
const COLUMNS = [
  { kind: 'when', title: 'Time, UTC', key: row => row.utcS || row.order,
    content: row => row.utcS ? [make('span', { class: 'year' }, dateTime(row.utcS).slice(0, 5)), dateTime(row.utcS).slice(5)] : [row.when()] },
  { kind: 'dial', title: 'Dial, kHz', key: row => row.dialHz,
    content: row => [kilohertz(row.dialHz), make('small', {}, row.sideband && ` ${row.sideband}`)] },
  { kind: 'call', title: 'Call sign', key: row => row.call,
    content: row => [row.call || make('small', {}, row.joinedLate() ? 'joined late' : '')] },
  { kind: 'mode', title: 'Mode', key: row => row.mode, content: row => [modeBadge(row.mode)] },
  { kind: 'length', title: 'Length', key: row => row.lengthS, content: row => [clock(row.lengthS)] },
  { kind: 'snr', title: 'SNR, dB', key: row => row.snrDb,
    content: row => [fixed(row.snrDb, 1), make('i', { class: 'bar', style: `--fill: ${((row.snrDb || 0) + 10) * 2.5}%` })] },
  { kind: 'lost', title: 'Lost', key: row => row.lostShare,
    content: row => [make('span', { class: row.lostShare > POOR_SHARE ? 'poor' : '' }, fixed(100 * row.lostShare, 0, ' %'))] },
  { kind: 'file', title: 'Source', key: row => row.file, content: row => [row.file.replace(/.*\//, '')] },
];

export class List {
  /** @param {(row: Row) => void} onPick */
  constructor(onPick) {
    this.box = byId('list', HTMLElement);
    this.body = byId('rows', HTMLElement);
    this.rowPx = parseFloat(getComputedStyle(this.box).getPropertyValue('--row'));
    /** @type {Row[]} */
    this.rows = [];
    /** @type {Row | undefined} */
    this.selected = undefined;
    this.sortedBy = COLUMNS[0];
    this.descending = true;
    this.headings = COLUMNS.map(column => {
      const button = make('button', { type: 'button' }, column.title);
      button.addEventListener('click', () => {
        this.descending = column === this.sortedBy && !this.descending;
        this.sortedBy = column;
        this.show(this.rows);
      });
      return make('th', { class: column.kind, scope: 'col' }, button);
    });
    byId('headings', HTMLElement).append(...this.headings);
    this.body.addEventListener('click', event => {
      const line = event.target instanceof Element && event.target.closest('tr');
      if (line && line.dataset.place) onPick(this.rows[Number(line.dataset.place)]);
    });
    this.box.addEventListener('scroll', () => this.draw());
    new ResizeObserver(() => this.draw()).observe(this.box);
  }

  /** @param {Row[]} rows */
  show(rows) {
    const key = this.sortedBy.key, sign = this.descending ? -1 : 1;
    const known = (/** @type {Row} */ row) => key(row) !== '' && !Number.isNaN(key(row));
    /** @type {(a: Row, b: Row) => number} */
    const compare = (a, b) => sign * (key(a) < key(b) ? -1 : key(a) > key(b) ? 1 : a.order - b.order);
    this.rows = rows.filter(known).sort(compare).concat(rows.filter(row => !known(row)));
    this.headings.forEach((heading, place) => {
      heading.ariaSort = COLUMNS[place] !== this.sortedBy ? null : this.descending ? 'descending' : 'ascending';
    });
    byId('no-match', HTMLElement).hidden = rows.length > 0;
    this.box.scrollTop = 0;
    this.draw();
  }

  /** Marks a row, and brings it into sight. @param {Row | undefined} row */
  select(row) {
    this.selected = row;
    const top = (row ? this.rows.indexOf(row) : 0) * this.rowPx;
    const least = top + 2 * this.rowPx + 1 - this.box.clientHeight;
    this.box.scrollTop = Math.min(Math.max(this.box.scrollTop, least), top);
    this.draw();
  }

  /** @param {number} steps @returns {Row | undefined} */
  neighbour(steps) {
    return this.selected && this.rows[this.rows.indexOf(this.selected) + steps];
  }

  draw() {
    const first = Math.max(Math.floor(this.box.scrollTop / this.rowPx) - SPARE_ROWS, 0);
    const inSight = this.rows.slice(first, first + Math.ceil(this.box.clientHeight / this.rowPx) + 2 * SPARE_ROWS);
    const space = (/** @type {number} */ count) =>
      make('tr', { 'style': `height: ${count * this.rowPx}px`, 'aria-hidden': 'true' });
    const lines = inSight.map((row, place) =>
      make('tr', { 'data-place': String(first + place), 'aria-selected': String(row === this.selected) },
        ...COLUMNS.map(column => make('td', { class: column.kind }, ...column.content(row)))));
    this.body.replaceChildren(space(first), ...lines, space(this.rows.length - first - lines.length));
  }
}
