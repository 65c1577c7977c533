// Joins the filters, the timeline, the list and the detail.
import { Detail } from './detail.js';
import { byId, fact, make } from './dom.js';
import { dateTime, duration, grouped } from './format.js';
import { channelsOf } from './lanes.js';
import { List } from './list.js';
import { readRows } from './rows.js';
import { Timeline } from './timeline.js';

/** @typedef {import('./rows.js').Row} Row */

/** @param {Row[]} rows */
function showTotals(rows) {
  const times = rows.map(row => row.utcS).filter(Boolean).sort((a, b) => a - b);
  const [first, last] = [times[0], times[times.length - 1]].map(time => dateTime(time ?? NaN).slice(0, 16));
  byId('span', HTMLElement).textContent = !first ? '' : first === last ? `${first} UTC` : `${first} to ${last} UTC`;
  const counts = { 'Transmissions': rows.length, 'Call signs': new Set(rows.map(row => row.call).filter(Boolean)).size,
    'Frequencies': channelsOf(rows).length };
  byId('totals', HTMLElement).hidden = rows.length === 0;
  byId('totals', HTMLElement).replaceChildren(
    ...Object.entries(counts).filter(([, count]) => count).map(([term, count]) => fact(term, grouped(count))),
    fact('On the air', duration(rows.reduce((sum, row) => sum + (row.lengthS || 0), 0))));
}

class Browser {
  /** @param {Row[]} rows */
  constructor(rows) {
    this.rows = rows;
    this.form = byId('filters', HTMLFormElement);
    this.channels = channelsOf(rows);
    /** @type {Set<string>} None stands for all. */
    this.modes = new Set();
    /** @type {import('./timeline.js').Stretch | null} */
    this.stretch = null;
    this.list = new List(row => this.select(row, !this.detail.player.paused));
    this.detail = new Detail(() => this.step(1, true));
    this.timeline = new Timeline(rows, row => this.select(row, !this.detail.player.paused), stretch => {
      this.stretch = stretch;
      this.filter();
    });
    this.addFilters();
    this.list.box.addEventListener('dblclick', event => {
      if (event.target instanceof Element && !event.target.closest('th')) this.detail.toggle();
    });
    document.addEventListener('keydown', event => this.onKey(event));
    this.list.selected = rows.find(row => `#${row.name}` === location.hash);
    this.filter();
  }

  addFilters() {
    const dial = byId('dial', HTMLSelectElement);
    dial.append(new Option('Any frequency', ''),
      ...this.channels.map((channel, place) => new Option(channel.label, String(place))));
    dial.hidden = this.channels.length < 2;
    for (const mode of [...new Set(this.rows.map(row => row.mode))].sort()) {
      const button = make('button', { 'type': 'button', 'data-mode': mode }, mode || 'unknown');
      button.addEventListener('click', () => {
        if (!this.modes.delete(mode)) this.modes.add(mode);
        this.filter();
      });
      byId('modes', HTMLElement).append(button);
    }
    this.form.addEventListener('input', () => this.filter());
    this.form.addEventListener('submit', event => event.preventDefault());
    byId('show-all', HTMLElement).addEventListener('click', () => {
      this.form.reset();
      this.modes.clear();
      this.stretch = null;
      this.filter();
    });
  }

  filter() {
    const words = byId('words', HTMLInputElement).value.toLowerCase().split(/\s+/);
    const leastDb = Number(byId('snr', HTMLSelectElement).value), dial = byId('dial', HTMLSelectElement).value;
    const stretch = this.stretch, timeOf = (/** @type {Row} */ row) => this.timeline.timeOf(row);
    const matching = (dial ? this.channels[Number(dial)].rows : this.rows).filter(row =>
      words.every(word => row.words.includes(word)) && !(row.snrDb < leastDb) &&
      (!this.modes.size || this.modes.has(row.mode)) &&
      (!stretch || (timeOf(row) <= stretch[1] && timeOf(row) + row.lengthS >= stretch[0])));
    for (const button of byId('modes', HTMLElement).querySelectorAll('button'))
      button.ariaPressed = String(this.modes.has(button.dataset.mode ?? ''));
    const all = matching.length === this.rows.length && !stretch;
    byId('count', HTMLElement).textContent = all ? '' : `${grouped(matching.length)} of ${grouped(this.rows.length)}`;
    byId('show-all', HTMLElement).hidden = all;
    this.list.show(matching);
    const kept = this.list.selected;
    this.mark(kept && matching.includes(kept) ? kept : this.list.rows[0], false);
  }

  /** @param {Row | undefined} row @param {boolean} play */
  mark(row, play) {
    this.list.select(row);
    this.timeline.show(this.list.rows, this.stretch, row);
    this.detail.show(row, play);
  }

  /** The user's choice is in the address, and so outlasts a reload. @param {Row} row @param {boolean} play */
  select(row, play) {
    this.mark(row, play);
    history.replaceState(null, '', `#${row.name}`);
  }

  /** @param {number} steps @param {boolean} play */
  step(steps, play) {
    const row = this.list.neighbour(steps);
    if (row) this.select(row, play);
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const within = (/** @type {string} */ tags) => event.target instanceof Element && event.target.closest(tags);
    if (event.ctrlKey || event.metaKey || event.altKey || within('input, select, audio')) return;
    if (event.key === 'ArrowDown' || event.key === 'ArrowUp') this.step(event.key === 'ArrowUp' ? -1 : 1, !this.detail.player.paused);
    else if (event.key === ' ' && !within('button')) this.detail.toggle();
    else if (event.key === '/') byId('words', HTMLElement).focus();
    else return;
    event.preventDefault();
  }
}

const heard = readRows();
showTotals(heard);
byId('nothing', HTMLElement).hidden = heard.length > 0;
byId('browser', HTMLElement).hidden = heard.length === 0;
if (heard.length) new Browser(heard);
