// The WebSocket. It is live only while states that were sent a moment ago keep coming.
/** @import { Message, Order } from './protocol.js' */

/** @typedef {'connecting' | 'live' | 'lost' | 'denied' | 'full'} Health */

const STALE_S = 1, GIVE_UP_S = 4, CHECK_MS = 100;
const FIRST_RETRY_MS = 250, LONGEST_RETRY_MS = 3000;
const CLOCK_SLACK_S = 1e-4; // For each state: far more than two clocks drift apart.
const MOST_UNSENT_BYTES = 32000; // A second of speech.

const now = () => performance.now() / 1000;

/** @param {string} path */
export function addressOf(path) {
  const url = new URL(path, location.href);
  url.searchParams.set('token', new URLSearchParams(location.search).get('token') ?? '');
  return url;
}

export class Link {
  /** @type {Health} */
  health = 'connecting';
  /** @type {WebSocket | null} */
  #socket = null;
  #retryMs = FIRST_RETRY_MS;
  #openedAt = 0;
  #freshAt = -Infinity; // When the newest state would have come, had nothing delayed it.
  #leastOffset = Infinity;
  #on;

  /**
   * @param {{message: (message: Message) => void, binary: (bytes: ArrayBuffer) => void,
   *          health: (health: Health) => void}} on
   */
  constructor(on) {
    this.#on = on;
    this.#connect();
    setInterval(() => this.#check(), CHECK_MS);
  }

  /** @param {Order} order Lost unless connected: no order may wait for a later connection. */
  send(order) {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(order));
  }

  /** @param {ArrayBuffer} packet */
  sendSpeech(packet) {
    const socket = this.#socket;
    if (socket?.readyState === WebSocket.OPEN && socket.bufferedAmount < MOST_UNSENT_BYTES)
      socket.send(packet);
  }

  #connect() {
    const url = addressOf('ws');
    url.protocol = location.protocol === 'https:' ? 'wss:' : 'ws:';
    const socket = this.#socket = new WebSocket(url);
    socket.binaryType = 'arraybuffer';
    socket.onmessage = ({ data }) => this.#receive(data);
    socket.onclose = () => this.#retry();
    this.#openedAt = now();
    this.#leastOffset = Infinity;
  }

  /** @param {string | ArrayBuffer} data */
  #receive(data) {
    if (typeof data !== 'string') {
      if (this.health === 'live') this.#on.binary(data);
      return;
    }
    /** @type {Message} */
    const message = JSON.parse(data);
    if (message.event === 'state') {
      this.#leastOffset = Math.min(this.#leastOffset + CLOCK_SLACK_S, now() - message.time_s);
      this.#freshAt = message.time_s + this.#leastOffset;
      const fresh = now() - this.#freshAt < STALE_S;
      this.#become(fresh ? 'live' : 'lost');
      if (!fresh) return;
      this.#retryMs = FIRST_RETRY_MS;
    }
    this.#on.message(message);
  }

  #check() {
    if (this.health === 'live' && now() - this.#freshAt >= STALE_S) this.#become('lost');
    if (this.#socket && now() - Math.max(this.#freshAt, this.#openedAt) > GIVE_UP_S) this.#retry();
  }

  async #retry() {
    if (!this.#socket) return;
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = null;
    if (this.health === 'live') this.#become('lost');
    const status = await fetch(addressOf('room'), { signal: AbortSignal.timeout(LONGEST_RETRY_MS) })
      .then(response => response.status, () => 0);
    this.#become(status === 403 ? 'denied' : status === 503 ? 'full' : 'lost');
    setTimeout(() => this.#connect(), this.#retryMs);
    this.#retryMs = Math.min(2 * this.#retryMs, LONGEST_RETRY_MS);
  }

  /** @param {Health} health */
  #become(health) {
    if (health === this.health) return;
    this.health = health;
    this.#on.health(health);
  }
}
