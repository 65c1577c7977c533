// The stations heard, with their replay, and the log.
import { button, input, make, part, press } from './dom.js';
import { amount, kilohertz, modeName } from './format.js';
import { addressOf } from './link.js';
import { announce, withdraw } from './notices.js';
/** @import { Entry, Hello, Log, Send, State } from './protocol.js' */

async function downloadLog() {
  try {
    const response = await fetch(addressOf('log.adi'));
    if (!response.ok) throw new Error(await response.text());
    const href = URL.createObjectURL(new Blob([await response.blob()], { type: 'application/octet-stream' }));
    Object.assign(make('a', ''), { href, download: 'hfvoice.adi' }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  } catch (error) {
    const text = error instanceof Error ? error.message : '';
    announce('refused', { kind: 'warning', title: 'No download.', text, passing: true });
  }
}

/** @param {Entry} entry */
function logRow({ utc, call, kind, dial_hz: dialHz, mode, snr_db: snrDb }) {
  const who = make('td', '', call ?? '–');
  if (kind !== 'heard') who.append(make('small', kind, kind));
  return make('tr', '', make('td', '', make('span', '', utc.slice(5, 10)), ` ${utc.slice(11, 16)}`), who,
    make('td', '', dialHz === null ? '–' : kilohertz(dialHz)), make('td', '', modeName(mode)),
    make('td', '', amount(snrDb, 'dB')));
}

export class Lists {
  #operator = false;
  #contact = input('#worked-call');
  #awaitsAnswer = false;
  /** @type {State | null} */
  #state = null;
  #send;

  /** @param {Send} send */
  constructor(send) {
    this.#send = send;
    button('#show-heard').onclick = () => this.#choose(false);
    button('#show-log').onclick = () => this.#choose(true);
    button('#adif').onclick = downloadLog;
    part('#worked').onsubmit = event => {
      event.preventDefault();
      if (!this.#state || this.#awaitsAnswer) return;
      this.#awaitsAnswer = true;
      send({ order: 'log', call: this.#contact.value });
    };
  }

  /** @param {boolean} log */
  #choose(log) {
    press(button('#show-heard'), !log);
    press(button('#show-log'), log);
    part('#heard').hidden = log;
    part('#log').hidden = !log;
    part('#worked').hidden = !log || !this.#operator;
    part('#nobody').hidden = part(log ? '#log-rows' : '#heard').hasChildNodes();
  }

  /** @param {Entry} entry */
  #heardRow({ utc, call, dial_hz: dialHz, mode, snr_db: snrDb, replay }) {
    const name = call ?? 'No call sign';
    const details = [utc.slice(11, 19), modeName(mode), ...dialHz === null ? [] : [`${kilohertz(dialHz)} kHz`]];
    const row = make('li', 'figures',
      make('div', '', make('strong', '', name), make('span', 'quiet', details.join(' · '))),
      make('b', '', amount(snrDb, 'dB')));
    if (!this.#operator) return row;
    const control = row.appendChild(make('button', 'play'));
    control.setAttribute('aria-label', control.title = `Replay ${name}`);
    control.value = String(replay ?? '');
    control.onclick = () => this.#send({ order: 'replay', number: replay ?? 0 });
    return row;
  }

  /** @param {Hello} hello */
  greet(hello) {
    this.#operator = hello.operator;
    button('#adif').hidden = !hello.operator;
  }

  /** @param {string} text */
  logged(text) {
    this.#awaitsAnswer = false;
    if (this.#contact.value === text) this.#contact.value = '';
    for (const outdated of ['contact', 'refused']) withdraw(outdated);
  }

  refused() {
    this.#awaitsAnswer = false;
  }

  /** @param {State | null} state */
  follow(state) {
    this.#state = state;
    // A disabled field would lose the focus, and the next space typed could key the rig.
    this.#contact.readOnly = button('#worked button').disabled = button('#adif').disabled = !state;
    for (const control of part('#heard').querySelectorAll('button')) {
      control.disabled = !state || state.disconnected || !control.value;
      press(control, control.value === String(state?.replaying));
    }
    if (state || !this.#awaitsAnswer) return;
    this.#awaitsAnswer = false;
    announce('contact', {
      kind: 'warning', title: 'The contact may not be logged.', text: 'Look for it in the log when the station is back.',
    });
  }

  /** @param {Log} log The newest is first. */
  show({ entries }) {
    const list = part('#heard'), focused = list.querySelector('button:focus')?.getAttribute('value');
    list.replaceChildren(...entries.filter(({ kind }) => kind === 'heard').map(entry => this.#heardRow(entry)));
    this.follow(this.#state);
    [...list.querySelectorAll('button')].find(control => control.value === focused)?.focus();
    part('#log-rows').replaceChildren(...entries.map(logRow));
    this.#choose(list.hidden);
  }
}
