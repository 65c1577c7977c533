// Changes the rate of a stream by a ratio that may wander, with a Hann-windowed sinc. Browsers give
// worklets no resampler, and not all of them join a microphone to a context of another rate.

const ZERO_CROSSINGS = 12, STEPS = 128, PASSBAND = 0.92, CAPACITY = 1 << 15;

const KERNEL = Float32Array.from({ length: ZERO_CROSSINGS * STEPS + 2 }, (_, step) => {
  const x = Math.PI * step / STEPS;
  if (step >= ZERO_CROSSINGS * STEPS) return 0;
  return step === 0 ? 1 : Math.sin(x) / x * (1 + Math.cos(x / ZERO_CROSSINGS)) / 2;
});

export class Resampler {
  #ring = new Float32Array(CAPACITY);
  #written;
  #position;
  #stride;
  #cutoff;
  #reach;

  /**
   * @param {number} fromHz
   * @param {number} toHz
   */
  constructor(fromHz, toHz) {
    this.#stride = fromHz / toHz;
    this.#cutoff = PASSBAND * Math.min(1, toHz / fromHz);
    this.#reach = ZERO_CROSSINGS / this.#cutoff;
    this.#written = this.#position = Math.ceil(this.#reach);
  }

  /** The input samples that can be used before more must come. */
  get level() {
    return Math.max(this.#written - 1 - this.#reach - this.#position, 0);
  }

  /** @param {Float32Array} samples If they do not fit, the oldest give way. */
  push(samples) {
    for (const sample of samples) this.#ring[this.#written++ % CAPACITY] = sample;
    this.#position = Math.max(this.#position, this.#written - CAPACITY + this.#reach);
  }

  /** @param {number} count Of input samples. */
  skip(count) {
    this.#position += Math.min(count, this.level);
  }

  /**
   * @param {Float32Array} output
   * @returns {number} How much of it was filled.
   */
  pull(output, speed = 1) {
    const ring = this.#ring, scale = this.#cutoff * STEPS;
    let count = 0;
    for (; count < output.length && this.level > 0; count++) {
      const position = this.#position;
      let sum = 0;
      for (let i = Math.ceil(position - this.#reach); i <= position + this.#reach; i++) {
        const at = Math.abs(i - position) * scale, step = Math.floor(at);
        sum += ring[i & (CAPACITY - 1)] * (KERNEL[step] + (at - step) * (KERNEL[step + 1] - KERNEL[step]));
      }
      output[count] = sum * this.#cutoff;
      this.#position += this.#stride * speed;
    }
    return count;
  }
}
