// Draws the spectrum and the waterfall. Rows come in bunches, and are let out at a steady pace.
import { find } from './dom.js';
import { SPECTRA_A_SECOND } from './protocol.js';

const MOST_WAITING = 16;
const CALM_INTERVAL_MS = 400; // For those who asked for less motion, it moves in steps.
const LEAST_RANGE_DB = 30, MOST_RANGE_DB = 60;
const COLOURS = ['#060b18', '#0d1f4d', '#14509b', '#16a0b4', '#6fdc8c', '#f6e663', '#fff8ea'];

const POWERS = Float32Array.from({ length: 256 }, (_, halfDecibels) => 10 ** (halfDecibels / 20));

function makePalette() {
  const context = contextOf(Object.assign(document.createElement('canvas'), { width: 256, height: 1 }));
  const gradient = context.createLinearGradient(0, 0, 256, 0);
  COLOURS.forEach((colour, i) => gradient.addColorStop((i / (COLOURS.length - 1)) ** 0.75, colour));
  context.fillStyle = gradient;
  context.fillRect(0, 0, 256, 1);
  return new Uint32Array(context.getImageData(0, 0, 256, 1).data.buffer);
}

/** @param {HTMLCanvasElement} canvas */
function contextOf(canvas) {
  const context = canvas.getContext('2d');
  if (!context) throw new Error('the browser cannot draw');
  return context;
}

export class Waterfall {
  #history = contextOf(find('#waterfall', HTMLCanvasElement));
  #trace = contextOf(find('#trace', HTMLCanvasElement));
  #palette = makePalette();
  #calm = matchMedia('(prefers-reduced-motion: reduce)');
  /** @type {Uint8Array[]} */
  #waiting = [];
  #power = new Float32Array(); // Smoothed a little, for the waterfall.
  #smoothed = new Float32Array(); // And more, in dB, for the trace.
  #floorDb = NaN;
  #topDb = NaN;
  #owed = 0;
  #lastMs = 0;
  #drawing = false;
  #mirrored = false;

  constructor() {
    new ResizeObserver(() => this.#fit()).observe(this.#trace.canvas);
  }

  /** @param {boolean} mirrored On the lower sideband, so that frequency still rises to the right. */
  set mirrored(mirrored) {
    this.#mirrored = mirrored;
  }

  /** @param {Uint8Array} row */
  push(row) {
    if (this.#waiting.push(row) > MOST_WAITING) this.#waiting.shift();
    if (this.#drawing) return;
    this.#drawing = true;
    this.#lastMs = performance.now();
    this.#awaitFrame();
  }

  #awaitFrame() {
    if (this.#calm.matches) setTimeout(() => this.#frame(), CALM_INTERVAL_MS);
    else requestAnimationFrame(() => this.#frame());
  }

  #fit() {
    const trace = this.#trace.canvas;
    trace.width = trace.clientWidth * devicePixelRatio;
    trace.height = trace.clientHeight * devicePixelRatio;
    this.#drawTrace();
  }

  #frame() {
    const nowMs = performance.now(), hurry = 0.8 + this.#waiting.length / 10;
    this.#owed += (nowMs - this.#lastMs) / 1000 * SPECTRA_A_SECOND * hurry;
    this.#lastMs = nowMs;
    const rows = this.#waiting.splice(0, Math.floor(this.#owed));
    this.#owed %= 1;
    if (rows.length) this.#draw(rows);
    this.#drawing = this.#waiting.length > 0;
    if (this.#drawing) this.#awaitFrame();
  }

  /** @param {Float32Array} levels */
  #followLevels(levels) {
    // The noise is read from what is left beside a signal, which fills three fifths of the width.
    const sorted = levels.slice().sort();
    const top = sorted[Math.floor(0.98 * sorted.length)] + 6;
    const floor = Math.max(sorted[Math.floor(0.25 * sorted.length)] - 4, top - MOST_RANGE_DB);
    const near = Math.abs(floor - this.#floorDb) < LEAST_RANGE_DB;
    this.#floorDb = near ? this.#floorDb + 0.04 * (floor - this.#floorDb) : floor;
    const held = near ? this.#topDb + (top > this.#topDb ? 0.3 : 0.01) * (top - this.#topDb) : top;
    this.#topDb = Math.max(held, this.#floorDb + LEAST_RANGE_DB);
  }

  /** @param {number} db */
  #share(db) {
    return Math.max(0, Math.min((db - this.#floorDb) / (this.#topDb - this.#floorDb), 1));
  }

  /** @param {Uint8Array} row */
  #colour(row) {
    if (this.#power.length !== row.length) {
      this.#power = Float32Array.from(row, byte => POWERS[byte]);
      this.#smoothed = Float32Array.from(row, byte => byte / 2);
    }
    const levels = new Float32Array(row.length);
    row.forEach((byte, bin) => {
      this.#power[bin] += 0.6 * (POWERS[byte] - this.#power[bin]);
      levels[bin] = 10 * Math.log10(this.#power[bin]);
      this.#smoothed[bin] += 0.15 * (levels[bin] - this.#smoothed[bin]);
    });
    this.#followLevels(levels);
    const pixels = new Uint32Array(row.length);
    levels.forEach((db, bin) => { pixels[bin] = this.#palette[Math.round(255 * this.#share(db))]; });
    return pixels;
  }

  /** @param {Uint8Array[]} rows The oldest first. */
  #draw(rows) {
    const context = this.#history, { canvas } = context, width = rows[0].length;
    if (canvas.width !== width) canvas.width = width;
    const strip = new ImageData(width, rows.length), pixels = new Uint32Array(strip.data.buffer);
    rows.forEach((row, i) =>
      pixels.set(this.#colour(this.#mirrored ? row.reverse() : row), (rows.length - 1 - i) * width));
    context.drawImage(canvas, 0, rows.length);
    context.putImageData(strip, 0, 0);
    this.#drawTrace();
  }

  #drawTrace() {
    const context = this.#trace, { width, height } = context.canvas, bins = this.#smoothed.length;
    context.clearRect(0, 0, width, height);
    context.beginPath();
    context.moveTo(-2, height + 2);
    this.#smoothed.forEach((db, bin) =>
      context.lineTo((bin + 0.5) / bins * width, height * (1 - 0.88 * this.#share(db))));
    context.lineTo(width + 2, height + 2);
    context.fillStyle = '#2f9fd033';
    context.fill();
    context.strokeStyle = '#6cc7ee';
    context.lineWidth = devicePixelRatio;
    context.stroke();
  }
}
