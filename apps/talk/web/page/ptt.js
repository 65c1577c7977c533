// The PTT button, the keys that stand for it, and the voice keyer's buttons.
import { button, input, make, part, press, write } from './dom.js';
import { minutes } from './format.js';
import { announce, withdraw } from './notices.js';
/** @import { Keying } from './keying.js' */
/** @import { Hello, Order, State } from './protocol.js' */
/** @import { Sound } from './sound.js' */

const MICROPHONE_PATIENCE_MS = 1500; // Any later, and keying would come as a surprise.
const LAST_SECONDS = 15;

/** @param {EventTarget | null} target */
function takesText(target) {
  return target instanceof Element &&
    target.matches('input:not([type=range], [type=checkbox]), select, textarea, dialog, dialog *');
}

/** @param {Hello | null} hello */
export const keyedTitle = hello => hello?.simulated ? 'Sending' : 'On the air';

export class Ptt {
  #button = button('#ptt');
  #latch = button('#latch');
  #latches = false;
  /** @type {{by: string | number} | null} The key or the pointer that is down. */
  #finger = null;
  /** @type {symbol | null} A press that is waiting for the microphone. */
  #waiting = null;
  #focusCameByKeyboard = false;
  /** Focus that is only given back, as by a dialog, is `:focus-visible` after any key. */
  #pointedSinceTab = false;
  /** @type {Hello | null} */
  #hello = null;
  #keying;
  #sound;

  /**
   * @param {Keying} keying
   * @param {Sound} sound
   */
  constructor(keying, sound) {
    this.#keying = keying;
    this.#sound = sound;
    this.#watchPointers();
    this.#watchKeys();
    this.#latch.onclick = () => {
      this.#release();
      press(this.#latch, this.#latches = !this.#latches);
    };
    button('#drop').onclick = () => this.#drop();
    addEventListener('blur', () => this.#cancel());
    addEventListener('pagehide', () => this.#abandon());
    document.addEventListener('freeze', () => this.#abandon());
    document.addEventListener('visibilitychange', () => document.hidden && this.#abandon());
  }

  #watchPointers() {
    const ptt = this.#button;
    ptt.onpointerdown = event => {
      if (event.button !== 0) return;
      ptt.setPointerCapture(event.pointerId);
      this.#down(event.pointerId);
    };
    ptt.onpointerup = event => this.#up(event.pointerId);
    ptt.onpointercancel = ptt.onlostpointercapture = event => {
      if (this.#finger?.by === event.pointerId) this.#cancel();
    };
    ptt.addEventListener('touchcancel', () => this.#cancel());
    ptt.oncontextmenu = event => event.preventDefault();
    // A screen reader can only click, so it works the PTT through the latch.
    ptt.onclick = event => {
      if (event.detail !== 0 || !this.#latches) return;
      this.#down('click');
      this.#up('click');
    };
  }

  #watchKeys() {
    addEventListener('pointerdown', () => { this.#pointedSinceTab = true; }, true);
    addEventListener('focusin', ({ target }) => {
      this.#focusCameByKeyboard = !this.#pointedSinceTab && target instanceof Element &&
        target.matches(':focus-visible');
      if (takesText(target)) this.#cancel();
    });
    addEventListener('keydown', event => {
      if (event.key === 'Tab' && !document.querySelector('dialog[open]')) this.#pointedSinceTab = false;
      if (event.key === 'Escape' && !event.repeat) this.#escape(event);
      // macOS gives no keyup while Command is down.
      if (event.key === 'Meta') this.#cancel();
      if (!this.#isPttKey(event)) return;
      event.preventDefault();
      if (!event.repeat) this.#down(event.key);
    }, true);
    addEventListener('keyup', event => {
      if (this.#isPttKey(event)) event.preventDefault();
      this.#up(event.key);
    }, true);
  }

  /**
   * Space still presses a control that was reached with Tab, or keyboard users would key by mistake.
   * @param {KeyboardEvent} event
   */
  #isPttKey({ key, target, ctrlKey, altKey, metaKey }) {
    if (ctrlKey || altKey || metaKey || this.#button.disabled) return false;
    if (target === this.#button) return key === ' ' || key === 'Enter';
    const isForControl = this.#focusCameByKeyboard && target instanceof Element &&
      target.matches('button, [type=checkbox]');
    return key === ' ' && !takesText(target) && !isForControl && !document.querySelector('dialog[open]');
  }

  /** @param {KeyboardEvent} event */
  #escape(event) {
    if (this.#hello?.operator && this.#hello.sends) this.#drop();
    if (event.target instanceof HTMLElement && event.target.id === 'dial') event.target.blur();
  }

  /** @param {string | number} by */
  #down(by) {
    if (this.#finger || this.#button.disabled) return;
    this.#finger = { by };
    if (this.#latches && (this.#keying.talking || this.#waiting)) this.#release();
    else this.#key();
  }

  /** @param {string | number} by */
  #up(by) {
    if (this.#finger?.by !== by) return;
    this.#finger = null;
    if (!this.#latches) this.#release();
  }

  /** The end of this press will never be seen. An unkey would take seconds to send what is queued. */
  #cancel() {
    if (this.#finger && this.#keying.talking) this.#keying.abandon();
    press(this.#button, this.#keying.talking);
    this.#finger = this.#waiting = null;
  }

  async #key() {
    if (this.#hello?.web_mic && !this.#sound.hasMicrophone) {
      const mine = this.#waiting = Symbol(), askedMs = performance.now();
      const opened = await this.#sound.openMicrophone();
      const stillWanted = this.#waiting === mine && performance.now() - askedMs < MICROPHONE_PATIENCE_MS;
      if (this.#waiting === mine) this.#waiting = null;
      if (opened && !stillWanted)
        announce('microphone', {
          kind: 'hint', title: 'The microphone is ready.', text: 'Press again to talk.', passing: true,
        });
      if (!opened || !stillWanted) return;
    }
    withdraw('microphone');
    this.#keying.start({ order: 'key' });
    press(this.#button, this.#keying.talking);
  }

  #release() {
    this.#waiting = null;
    if (this.#keying.talking) this.#keying.unkey();
    press(this.#button, false);
  }

  #drop() {
    this.#waiting = null;
    this.#keying.drop();
  }

  #abandon() {
    this.#finger = this.#waiting = null;
    this.#keying.abandon();
  }

  /**
   * The second half of a double click may be meant for a banner that the first has dismissed.
   * @param {MouseEvent} click
   * @param {Order} order
   */
  #start(click, order) {
    if (click.detail <= 1) this.#keying.start(order);
  }

  /** @param {Hello} hello */
  greet(hello) {
    this.#hello = hello;
    part('#keyer').hidden = !hello.operator || !hello.sends;
    part('#no-messages').hidden = hello.messages.length > 0;
    part('#repeating').hidden = hello.messages.length === 0;
    const messages = hello.messages.map(({ name }, index) => {
      const control = make('button', 'play primary', make('span', '', name));
      control.onclick = event =>
        this.#start(event, { order: 'play', number: index + 1, repeat: input('#repeat').checked });
      return control;
    });
    const test = make('button', '', 'Test signal');
    test.onclick = event => this.#start(event, { order: 'test' });
    part('#messages').replaceChildren(...messages, test);
  }

  /** @param {State | null} state */
  show(state) {
    const hello = this.#hello;
    const operates = Boolean(state && hello?.operator && hello.sends), able = operates && !state?.disconnected;
    const busy = Boolean(state && (state.activity !== 'idle' || state.holder || state.keyer));
    const isOthers = busy && state?.holder !== hello?.client && !this.#keying.claimed;
    this.#button.disabled = !able || isOthers;
    // A disabled button hears no more of its pointer.
    if (this.#button.disabled) this.#cancel();
    this.#latch.disabled = !able;
    button('#drop').disabled = !operates;
    for (const control of part('#messages').querySelectorAll('button')) control.disabled = !able || busy;
    press(this.#button, this.#keying.talking);

    const [title, hint] = this.#words(state, isOthers);
    write(part('#ptt-title'), title);
    write(part('#ptt-hint'), hint);
    const limit = hello?.limit_s ?? Infinity, used = state?.on_air_s ?? 0;
    part('#ptt-time').style.setProperty('--share', String(Math.min(used / limit, 1)));
    this.#button.classList.toggle('late', limit - used < Math.min(LAST_SECONDS, limit / 4));
  }

  /**
   * @param {State | null} state
   * @param {boolean} isOthers
   * @returns {[string, string]}
   */
  #words(state, isOthers) {
    const hello = this.#hello;
    if (!state || !hello) return ['Not connected', ''];
    if (state.stuck) return ['Stuck on the air?', 'The rig has not confirmed unkeying'];
    if (state.on_air) {
      const time = minutes(state.on_air_s) + (hello.limit_s ? ` of ${minutes(hello.limit_s)}` : '');
      const what = isOthers ? 'keyed elsewhere' : {
        idle: '', talking: this.#latches ? 'latched' : '', testing: 'test signal',
        playing: 'voice keyer', finishing: 'finishing', identifying: 'Morse',
      }[state.activity];
      return [keyedTitle(hello), what ? `${time} · ${what}` : time];
    }
    if (!hello.operator) return ['Listening only', 'This address cannot transmit'];
    if (!hello.sends) return ['Listening only', 'The station was started without a PTT'];
    if (state.disconnected) return ['Cannot transmit', 'A device is missing'];
    if (state.keyer && !isOthers)
      return ['Listening for an answer', `Sent ${state.keyer.sent} of ${state.keyer.count} times`];
    if (isOthers) return ['In use', 'Someone else has the transmitter'];
    if (this.#waiting) return ['One moment', 'Asking for the microphone'];
    if (this.#keying.talking) return ['Keying', ''];
    const limit = hello.limit_s ? `${minutes(hello.limit_s)} at most` : 'no time limit';
    const keys = matchMedia('(pointer: coarse)').matches ? '' : 'or Space · ';
    return [this.#latches ? 'Press to talk' : 'Hold to talk', keys + limit];
  }
}
