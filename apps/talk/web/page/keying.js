// What this page means the transmitter to do. The station keeps the rig keyed only while its beats
// are echoed from here, on the main thread, so whatever stops the page stops the transmitter.
/** @import { Order, Send, State } from './protocol.js' */

export class Keying {
  /**
   * A claim lasts from an order that keys until the station releases it.
   * @type {{beat: string, talking: boolean, speaks: boolean} | null}
   */
  #claim = null;
  /** @type {string | null} */
  #beat = null;
  #send;

  /** @param {Send} send */
  constructor(send) {
    this.#send = send;
  }

  get claimed() { return this.#claim !== null; }
  get talking() { return this.#claim?.talking ?? false; }
  /** The microphone is wanted a little longer than the PTT is down. */
  get speaks() { return this.#claim?.speaks ?? false; }

  /** @param {Order} order One of key, test and play. */
  start(order) {
    if (this.#beat === null || document.hidden) return;
    const talking = order.order === 'key';
    this.#claim = { beat: this.#beat, talking, speaks: talking };
    this.#send({ ...order, beat: this.#beat });
  }

  /** What was said still goes out. */
  unkey() {
    if (!this.#claim) return;
    this.#claim.talking = false;
    this.#send({ order: 'unkey' });
  }

  /** At once, whoever keyed. */
  drop() {
    this.#claim = null;
    this.#send({ order: 'drop' });
  }

  /** At once, if this page keyed. */
  abandon() {
    if (!this.#claim) return;
    this.#claim = null;
    this.#send({ order: 'drop', own: true });
  }

  /** @param {State | null} state Null when the link is not live. */
  follow(state) {
    this.#beat = state?.beat ?? null;
    if (!state || document.hidden) this.abandon();
    else if (this.#claim) this.#send({ order: 'hold', beat: state.beat });
  }

  /** @param {string} beat That of the order whose transmission has ended, or was refused. */
  released(beat) {
    if (this.#claim?.beat === beat) this.#claim = null;
  }
}
