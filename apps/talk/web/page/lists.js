// The stations heard, with their replay, and the log.
import { button, input, make, part, press } from './dom.js';
import { amount, kilohertz, modeName } from './format.js';
import { addressOf } from './link.js';
import { announce } from './notices.js';
/** @import { Entry, Hello, Log, Send } from './protocol.js' */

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
  return make('tr', '', make('td', '', `${utc.slice(5, 10)} ${utc.slice(11, 16)}`), who,
    make('td', '', dialHz === null ? '–' : kilohertz(dialHz)), make('td', '', modeName(mode)),
    make('td', '', amount(snrDb, 'dB')));
}

export class Lists {
  #operator = false;
  #send;

  /** @param {Send} send */
  constructor(send) {
    this.#send = send;
    button('#show-heard').onclick = () => this.#choose(false);
    button('#show-log').onclick = () => this.#choose(true);
    button('#adif').onclick = downloadLog;
    part('#worked').onsubmit = event => {
      event.preventDefault();
      send({ order: 'log', call: input('#worked-call').value });
      input('#worked-call').value = '';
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
    control.disabled = replay === null;
    control.value = String(replay);
    control.onclick = () => this.#send({ order: 'replay', number: replay ?? 0 });
    return row;
  }

  /** @param {Hello} hello */
  greet(hello) {
    this.#operator = hello.operator;
    button('#adif').hidden = !hello.operator;
  }

  /** @param {number} number */
  showReplaying(number) {
    for (const control of part('#heard').querySelectorAll('button')) press(control, control.value === String(number));
  }

  /** @param {Log} log The newest is first. */
  show({ entries }) {
    const list = part('#heard'), focused = list.querySelector('button:focus')?.getAttribute('value');
    list.replaceChildren(...entries.filter(({ kind }) => kind === 'heard').map(entry => this.#heardRow(entry)));
    [...list.querySelectorAll('button')].find(control => control.value === focused)?.focus();
    part('#log-rows').replaceChildren(...entries.map(logRow));
    this.#choose(list.hidden);
  }
}
