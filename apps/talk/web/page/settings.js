// The settings dialog. It sends only what was changed, so the file keeps the rest as it is.
import { button, find, input, part, write } from './dom.js';
import { amount, kilohertz, minutes } from './format.js';
/** @import { Order, Send, Settings } from './protocol.js' */

const SLIDERS = /** @type {const} */ ([
  ['level_dbfs', '#level', 'dBFS'], ['mic_gain_db', '#mic-gain', 'dB'], ['speaker_gain_db', '#speaker-gain', 'dB'],
]);
const CARDS = /** @type {const} */ ([['radio', '#radio-card'], ['mic', '#mic'], ['speaker', '#speaker']]);

/** @param {string} endpoint */
function cardName(endpoint) {
  return endpoint === 'web' ? 'The browser' : endpoint.replace(/^audio:/, '');
}

export class SettingsDialog {
  #dialog = find('#settings', HTMLDialogElement);
  /** @type {Settings | null} */
  #settings = null;
  /** @type {Set<EventTarget | null>} */
  #touched = new Set();
  #saving = false;
  #send;

  /** @param {Send} send */
  constructor(send) {
    this.#send = send;
    button('#open-settings').onclick = () => {
      this.#touched.clear();
      this.#fill();
      this.tell('', false);
      this.#dialog.showModal();
    };
    button('#close-settings').onclick = () => this.#dialog.close();
    this.#dialog.oninput = ({ target }) => {
      this.#touched.add(target);
      this.#label();
    };
    part('#settings-form').onsubmit = event => {
      event.preventDefault();
      this.#save();
    };
  }

  get isOpen() {
    return this.#dialog.open;
  }

  /** @param {boolean} reachable */
  set reachable(reachable) {
    button('#save').disabled = !reachable;
    write(button('#save'), reachable ? 'Save' : 'Not connected');
    if (!reachable && this.#saving) this.tell('The station did not answer, so this may not be saved.', true);
  }

  #label() {
    for (const [, selector, unit] of SLIDERS)
      write(part(`${selector}-text`), amount(input(selector).valueAsNumber, unit, { decimals: 1, plus: true }));
  }

  #fill() {
    const settings = this.#settings;
    if (!settings) return;
    if (!this.#touched.has(input('#call'))) input('#call').value = settings.call ?? '';
    input('#call').required = settings.call !== null;
    for (const [name, selector] of SLIDERS)
      if (!this.#touched.has(input(selector))) input(selector).value = String(settings[name]);
    for (const [name, selector] of CARDS) {
      const select = find(selector, HTMLSelectElement);
      if (this.#touched.has(select)) continue;
      const choices = [...new Set([settings[name].chosen, ...settings[name].choices.map(choice => choice.name)])];
      select.replaceChildren(...choices.map(choice => new Option(cardName(choice), choice)));
      select.disabled = choices.length < 2;
    }
    this.#label();
    write(part('#fact-ptt'), settings.ptt ?? 'None');
    write(part('#fact-limit'), settings.limit_s ? minutes(settings.limit_s) : 'None');
    const bands = settings.bands.map(band => `${kilohertz(band.low_hz)} to ${kilohertz(band.high_hz)} kHz`);
    write(part('#fact-bands'), bands.join(', ') || 'Not limited');
  }

  #save() {
    /** @type {Order} */
    const order = { order: 'save' };
    const call = input('#call').value.trim().toUpperCase();
    if (call && this.#touched.has(input('#call'))) order.call = call;
    for (const [name, selector] of SLIDERS)
      if (this.#touched.has(input(selector))) order[name] = input(selector).valueAsNumber;
    for (const [name, selector] of CARDS) {
      const { value } = find(selector, HTMLSelectElement);
      if (value !== this.#settings?.[name].chosen) order[name] = value;
    }
    this.tell('Saving…', false);
    this.#saving = true;
    this.#send(order);
  }

  /** @param {Settings} settings */
  show(settings) {
    this.#settings = settings;
    button('#open-settings').hidden = false;
    if (this.isOpen) this.#fill();
  }

  /**
   * @param {string} text
   * @param {boolean} bad
   */
  tell(text, bad) {
    this.#saving = false;
    write(part('#settings-news'), text);
    part('#settings-news').classList.toggle('bad', bad);
  }

  /** The dialog must not cover a fault. */
  close() {
    this.#dialog.close();
  }
}
