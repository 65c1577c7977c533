// The dial, the mode, and what lies over the waterfall: its scale, the signal's place and the aim.
import { button, input, make, part, press, throttle, write } from './dom.js';
import { modeName, parseDial } from './format.js';
import { announce } from './notices.js';
/** @import { Hello, Mode, Send, State } from './protocol.js' */

const TICK_HZ = 500, GRID_HZ = 10, BUTTON_STEP_HZ = 100, BIG_STEP_HZ = 500;
const ORDER_INTERVAL_MS = 120, ASKED_LASTS_MS = 1000;

export class Tuning {
  #dial = input('#dial');
  #scope = part('#scope');
  /** @type {Hello | null} */
  #hello = null;
  /** @type {State | null} */
  #state = null;
  /** Steps add up from the dial last asked for, which a slow rig has yet to confirm. */
  #asked = { hz: 0, atMs: -Infinity };
  #scaleDrawn = '';
  #edited = false;
  #send;
  #sendDial;

  /** @param {Send} send */
  constructor(send) {
    this.#send = send;
    this.#sendDial = throttle(ORDER_INTERVAL_MS, (/** @type {number} */ hz) => send({ order: 'tune', dial_hz: hz }));
    part('#dial-form').onsubmit = event => {
      event.preventDefault();
      this.#tuneAsTyped();
    };
    this.#dial.onfocus = () => this.#dial.readOnly || this.#dial.select();
    this.#dial.oninput = () => { this.#edited = true; };
    button('#down').onclick = () => this.#step(-BUTTON_STEP_HZ);
    button('#up').onclick = () => this.#step(BUTTON_STEP_HZ);
    button('#net').onclick = () => send({ order: 'net' });
    this.#scope.onkeydown = ({ key, shiftKey }) => {
      const way = key === 'ArrowRight' ? 1 : key === 'ArrowLeft' ? -1 : 0;
      if (way) this.#step(way * (shiftKey ? BIG_STEP_HZ : GRID_HZ));
    };
    this.#scope.onclick = event => this.#tune(this.#dialAt(event));
    this.#scope.onpointermove = event => this.#aim(event);
    this.#scope.onpointerleave = () => { part('#aim').hidden = true; };
  }

  get #canTune() {
    const state = this.#state;
    return Boolean(this.#hello?.operator && state?.tunable && state.activity === 'idle' && !state.on_air);
  }

  /** @param {string | null | undefined} name */
  #mode(name) {
    return this.#hello?.modes.find(mode => mode.name === name);
  }

  /** @param {number} hz */
  #tune(hz) {
    if (!this.#canTune || !Number.isFinite(hz)) return;
    this.#asked = { hz, atMs: performance.now() };
    this.#sendDial(hz);
  }

  /** @param {number} byHz */
  #step(byHz) {
    const pending = performance.now() - this.#asked.atMs < ASKED_LASTS_MS;
    this.#tune((pending ? this.#asked.hz : this.#state?.dial_hz ?? NaN) + byHz);
  }

  #tuneAsTyped() {
    const hz = parseDial(this.#dial.value);
    if (hz === null)
      return announce('refused', {
        kind: 'warning', title: 'Not tuned.', text: 'Type a frequency such as 7177 or 7.177M.', passing: true,
      });
    this.#tune(hz);
    this.#scope.focus();
  }

  /** @param {number} audioHz How far above its place a signal lies in the audio. */
  #dialToShift(audioHz) {
    const state = this.#state;
    return Math.round((state?.dial_hz ?? NaN) + (state?.lower_sideband ? -audioHz : audioHz));
  }

  /** @param {MouseEvent} event */
  #audioAt({ clientX }) {
    const { left, width } = this.#scope.getBoundingClientRect(), share = (clientX - left) / width;
    return (this.#state?.lower_sideband ? 1 - share : share) * (this.#hello?.top_hz ?? NaN);
  }

  /** @param {MouseEvent} event The signal's middle is to come where it points. */
  #dialAt(event) {
    const shift = this.#audioAt(event) - (this.#mode(this.#state?.mode)?.center_hz ?? NaN);
    return Math.round(this.#dialToShift(shift) / GRID_HZ) * GRID_HZ;
  }

  /** @param {number} audioHz */
  #percentAt(audioHz) {
    const share = audioHz / (this.#hello?.top_hz ?? NaN);
    return 100 * (this.#state?.lower_sideband ? 1 - share : share);
  }

  /**
   * @param {string} selector
   * @param {Mode} mode
   * @param {number} centerHz
   * @param {string} label
   */
  #mark(selector, mode, centerHz, label) {
    const edges = [-1, 1].map(side => this.#percentAt(centerHz + side * mode.width_hz / 2));
    const { style } = part(selector);
    style.left = `${Math.min(...edges).toFixed(1)}%`;
    style.width = `${Math.abs(edges[1] - edges[0]).toFixed(1)}%`;
    write(part(`${selector} span`), label);
  }

  /** @param {PointerEvent} event */
  #aim(event) {
    const mode = this.#mode(this.#state?.mode), hz = this.#dialAt(event);
    const aiming = mode && this.#canTune && event.pointerType === 'mouse' && Number.isFinite(hz);
    part('#aim').hidden = !aiming;
    if (aiming) this.#mark('#aim', mode, this.#audioAt(event), `Tune to ${(hz / 1000).toFixed(2)}`);
  }

  /**
   * In radio frequencies if the dial is known, and else in audio.
   * @param {State} state
   * @param {number} topHz
   */
  #drawScale({ dial_hz: dialHz, lower_sideband: lower }, topHz) {
    const wanted = `${dialHz} ${lower}`;
    if (wanted === this.#scaleDrawn) return;
    this.#scaleDrawn = wanted;
    const zeroHz = dialHz ?? 0, falls = lower && dialHz !== null, lowestHz = falls ? zeroHz - topHz : zeroHz;
    const ticks = [];
    for (let hz = Math.ceil(lowestHz / TICK_HZ) * TICK_HZ; hz < lowestHz + topHz; hz += TICK_HZ) {
      const percent = this.#percentAt(Math.abs(hz - zeroHz));
      if (percent < 6 || percent > 94) continue;
      const tick = make('span', hz % (2 * TICK_HZ) ? 'minor' : '', dialHz === null ? `${hz} Hz` : (hz / 1000).toFixed(1));
      tick.style.left = `${percent}%`;
      ticks.push(tick);
    }
    part('#axis').replaceChildren(...ticks);
  }

  /** @param {string} text It gives way only to what the operator is typing. */
  #showDial(text) {
    const dial = this.#dial, typable = document.activeElement === dial && !dial.readOnly;
    this.#edited &&= typable;
    if (!this.#edited && dial.value !== text) {
      dial.value = text;
      if (typable) dial.select();
    }
    dial.style.setProperty('--digits', String(Math.max(dial.value.length, 7)));
  }

  /** @param {Hello} hello */
  greet(hello) {
    this.#hello = hello;
    part('#modes').replaceChildren(...hello.modes.map(({ name }) => {
      const control = make('button', '', modeName(name));
      control.value = name;
      control.onclick = () => this.#send({ order: 'mode', mode: name });
      return control;
    }));
  }

  /** @param {State | null} state */
  show(state) {
    this.#state = state;
    const hello = this.#hello, canTune = this.#canTune, dialHz = state?.dial_hz ?? null;
    this.#dial.readOnly = !canTune;
    this.#showDial(dialHz === null ? '' : (dialHz / 1000).toFixed(2));
    write(part('#rig-mode'), state?.rig_mode ?? '');
    this.#scope.classList.toggle('tunable', canTune);
    if (!canTune) part('#aim').hidden = true;
    button('#down').disabled = button('#up').disabled = !canTune;
    button('#net').disabled = !canTune || !state?.talker;
    for (const control of part('#modes').querySelectorAll('button')) {
      control.disabled = !state || !hello?.operator;
      press(control, control.value === state?.mode);
    }
    this.#scope.dataset.state = state?.receiving ? 'receiving' : '';
    if (!state || !hello) return;

    part('#steps').hidden = button('#net').hidden = !hello.operator || !state.tunable;
    this.#drawScale(state, hello.top_hz);
    const talker = state.receiving && !state.on_air ? state.talker : null;
    const mode = this.#mode(talker?.mode) ?? this.#mode(state.mode);
    if (mode) this.#mark('#place', mode, mode.center_hz + (talker?.offset_hz ?? 0), talker?.call ?? modeName(mode.name));
  }
}
