// What is wrong at the station, or on the way to it: one banner for each cause, true of the present.
import { sentence } from './format.js';
import { announce, keepUp, withdraw } from './notices.js';
/** @import { Health } from './link.js' */
/** @import { Send, State } from './protocol.js' */

const OUTAGES = {
  lost: ['No connection to the station.', 'This page cannot transmit, and is trying again.'],
  denied: ['This address is not accepted.', 'Open the one that the station printed when it last started.'],
  full: ['The station is full.', 'This page will join when another browser leaves.'],
};
const CUT_OFF = 'Your transmission was cut off.';
const RIG_STUCK = /^THE RIG MAY STILL BE TRANSMITTING: /, SDR_STUCK = /^THE SDR MAY STILL BE TRANSMITTING/;
const NOT_KEYED = /^the rig did not key/i;
const LEASE_ENDED = /^PTT was dropped because the browser/;

export class Troubles {
  /** @type {State | null} The latest, even through an outage. */
  #last = null;
  #wasAway = false;
  #wasCutOff = false;
  /** @type {string | null} Why the rig is stuck, which may not be known. */
  #stuck = null;
  /** @type {string | null} Likewise for a device that is missing. */
  #missing = null;
  #fault = '';
  /** The same if it came since the last state, as the next may show that a device was lost. */
  #newFault = '';
  #send;

  /** @param {Send} send */
  constructor(send) {
    this.#send = send;
  }

  /** @param {string} text */
  fault(text) {
    if (RIG_STUCK.test(text)) return this.#showStuck(sentence(text.replace(RIG_STUCK, '')));
    if (this.#stuck !== null && NOT_KEYED.test(text)) return;
    const topic = SDR_STUCK.test(text) ? 'sdr' : 'fault';
    if (topic === 'fault') this.#fault = this.#newFault = sentence(text);
    announce(topic, { kind: 'alarm', title: 'Fault.', text: sentence(text) });
  }

  /** @param {string} text */
  limit(text) {
    announce('limit', { kind: 'alarm', title: 'Cut off.', text: sentence(text) });
  }

  /** @param {string} text */
  warning(text) {
    if (this.#wasCutOff && LEASE_ENDED.test(text)) return;
    announce('warning', { kind: 'warning', title: 'Warning.', text: sentence(text), passing: true });
  }

  /**
   * @param {Health} health
   * @param {boolean} keyed By this page.
   */
  followLink(health, keyed) {
    if (health === 'connecting') return;
    if (health === 'live') return withdraw('link');
    const [title, text] = OUTAGES[health];
    if (!this.#wasAway) this.#wasCutOff = keyed;
    this.#wasAway = true;
    withdraw('advice');
    announce('link', { kind: 'alarm', title, text: this.#wasCutOff ? `${CUT_OFF} ${text}` : text, fixed: true });
  }

  /**
   * @param {State} state
   * @param {boolean} operator
   */
  follow(state, operator) {
    const last = this.#last;
    if (this.#wasAway && this.#wasCutOff)
      announce('cut', { kind: 'warning', title: CUT_OFF, text: 'This page lost touch with the station.' });
    if (last && state.on_air && !state.stuck && (!last.on_air || state.on_air_s < last.on_air_s)) {
      for (const over of ['limit', 'cut', 'stuck', 'device']) withdraw(over);
      this.#wasCutOff = false;
    }
    this.#followRig(state);
    this.#followDevices(state);
    keepUp('advice', state.advice !== null && {
      kind: 'warning', title: 'Check the rig.', text: sentence(state.advice), fixed: !operator,
      action: { label: 'Set it', run: () => this.#send({ order: 'rig' }) },
    });
    this.#last = state;
    this.#wasAway = false;
    this.#newFault = '';
  }

  /** @param {string} why */
  #showStuck(why) {
    this.#stuck = why;
    // A rig that cannot be reached fails to key first.
    if (NOT_KEYED.test(this.#fault)) withdraw('fault');
    announce('stuck', {
      kind: 'alarm', title: 'The rig may still be transmitting.', text: `Switch it off. ${why}`, fixed: true,
    });
  }

  /** @param {State} state */
  #followRig({ stuck, was_stuck: wasStuck }) {
    if (stuck) return this.#showStuck(this.#stuck ?? '');
    if (this.#stuck === null) return;
    // A station that was restarted knows nothing of it.
    announce('stuck', wasStuck
      ? { kind: 'warning', title: 'The rig has now unkeyed.', text: `It was stuck for a while. ${this.#stuck}` }
      : { kind: 'alarm', title: 'Check that the rig has unkeyed.', text: this.#stuck });
    this.#stuck = null;
  }

  /** @param {State} state */
  #followDevices({ disconnected }) {
    if (disconnected) {
      if (this.#newFault && (!this.#missing || this.#newFault === this.#missing)) withdraw('fault');
      this.#missing ||= this.#newFault;
      announce('device', {
        kind: 'alarm', title: 'A device is missing.', fixed: true,
        text: `The station can neither hear nor send until it is back. ${this.#missing}`,
      });
    } else if (this.#missing !== null) {
      announce('device', { kind: 'hint', title: 'The device is back.', text: 'The station was deaf while it was away.' });
      this.#missing = null;
    }
  }
}
