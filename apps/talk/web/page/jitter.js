// Turns packets that come unevenly, by another clock, into a steady sound. It steers the queue's
// low-water mark to a reserve, which grows when the queue runs dry and then shrinks slowly.
import { Resampler } from './resampler.js';

const LEAST_RESERVE_S = 0.03, MOST_RESERVE_S = 0.3, RESERVE_STEP_S = 0.02, SHRINK = 0.002;
const PACKET_S = 0.02, SPAN_S = 0.5;
const MOST_CORRECTION = 0.005, CORRECTION_TIME_S = 4; // Half a percent of pitch goes unnoticed.
const MOST_EXCESS_S = 0.04; // More is cut out.

export class JitterBuffer {
  #queue;
  #fromHz;
  #toHz;
  #playing = false;
  #silent = true; // After silence the packets may stop, and that is no fault of the network.
  #reserve = LEAST_RESERVE_S;
  #speed = 1;
  #lowWater = Infinity;
  #watched = 0;

  /**
   * @param {number} fromHz
   * @param {number} toHz
   */
  constructor(fromHz, toHz) {
    this.#queue = new Resampler(fromHz, toHz);
    this.#fromHz = fromHz;
    this.#toHz = toHz;
  }

  /** In seconds. */
  get delay() {
    return this.#queue.level / this.#fromHz;
  }

  /** @param {Float32Array} samples */
  push(samples) {
    this.#queue.push(samples);
    this.#silent = samples.every(sample => sample === 0);
  }

  /** @param {Float32Array} output Always filled, with silence if need be. */
  pull(output) {
    if (!this.#playing && this.delay >= this.#reserve + PACKET_S) this.#playing = true;
    const count = this.#playing ? this.#queue.pull(output, this.#speed) : 0;
    output.fill(0, count);
    if (count === output.length) {
      this.#steer(count / this.#toHz);
    } else if (this.#playing) {
      this.#playing = false;
      if (!this.#silent) this.#reserve = Math.min(this.#reserve + RESERVE_STEP_S, MOST_RESERVE_S);
      this.#lowWater = Infinity;
      this.#watched = 0;
    }
  }

  /** @param {number} elapsed */
  #steer(elapsed) {
    this.#lowWater = Math.min(this.#lowWater, this.delay);
    this.#watched += elapsed;
    if (this.#watched < SPAN_S) return;
    this.#reserve = Math.max(this.#reserve - SHRINK * this.#watched, LEAST_RESERVE_S);
    let excess = this.#lowWater - this.#reserve;
    if (excess > MOST_EXCESS_S) {
      this.#queue.skip(excess * this.#fromHz);
      excess = 0;
    }
    this.#speed = 1 + Math.max(-MOST_CORRECTION, Math.min(excess / CORRECTION_TIME_S, MOST_CORRECTION));
    this.#lowWater = Infinity;
    this.#watched = 0;
  }
}
