// The two ends of the browser's sound, on its audio thread.
import { JitterBuffer } from './jitter.js';
import { PACKET_SAMPLES, SPEECH_RATE_HZ } from './protocol.js';
import { Resampler } from './resampler.js';

const FULL_SCALE = 32767;

registerProcessor('speaker', class extends AudioWorkletProcessor {
  #buffer = new JitterBuffer(SPEECH_RATE_HZ, sampleRate);

  constructor() {
    super();
    this.port.onmessage = (/** @type {MessageEvent<ArrayBuffer>} */ { data }) => {
      // A packet with no samples stands for silence.
      const samples = new Int16Array(data.byteLength ? data : new ArrayBuffer(2 * PACKET_SAMPLES));
      this.#buffer.push(Float32Array.from(samples, sample => sample / FULL_SCALE));
    };
  }

  /**
   * @param {Float32Array[][]} _
   * @param {Float32Array[][]} outputs
   */
  process(_, outputs) {
    this.#buffer.pull(outputs[0][0]);
    return true;
  }
});

registerProcessor('microphone', class extends AudioWorkletProcessor {
  #resampler = new Resampler(sampleRate, SPEECH_RATE_HZ);
  #packet = new Float32Array(PACKET_SAMPLES);
  #filled = 0;

  /** @param {Float32Array[][]} inputs */
  process([[samples]]) {
    if (!samples) return true;
    this.#resampler.push(samples);
    while ((this.#filled += this.#resampler.pull(this.#packet.subarray(this.#filled))) === PACKET_SAMPLES) {
      this.#filled = 0;
      const peak = this.#packet.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
      const { buffer } = Int16Array.from(this.#packet,
        sample => Math.round(Math.max(-1, Math.min(sample, 1)) * FULL_SCALE));
      this.port.postMessage({ packet: buffer, peak }, [buffer]);
    }
    return true;
  }
});
