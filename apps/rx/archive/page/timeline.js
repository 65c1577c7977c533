// Transmissions as marks by time and frequency. A drag picks a stretch, and a click a transmission.
import { byId } from './dom.js';
import { clock, dateTime, dayAndMonth, duration, fixed } from './format.js';
import { lanesOf } from './lanes.js';

/** @typedef {import('./rows.js').Row} Row */
/** @typedef {[number, number]} Stretch */

const MOST_LANES = 12, AXIS_PX = 22, TICK_PX = 64, REACH_PX = 7, DAY_S = 86400;
const TICKS_S = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 10800, 21600, 43200,
  ...[1, 2, 7, 14, 28, 91, 364, 3640, 36400].map(days => days * DAY_S)];

export class Timeline {
  /**
   * @param {Row[]} rows
   * @param {(row: Row) => void} onPick
   * @param {(stretch: Stretch | null) => void} onStretch
   */
  constructor(rows, onPick, onStretch) {
    this.canvas = byId('chart', HTMLCanvasElement);
    this.tip = byId('tip', HTMLElement);
    this.dated = rows.some(row => row.utcS);
    const placed = rows.filter(row => !Number.isNaN(this.timeOf(row)));
    this.lanes = lanesOf(placed, MOST_LANES, !this.dated);
    this.lanePx = Math.min(34, Math.max(18, Math.floor(190 / this.lanes.length)));
    this.leftPx = 0;
    const first = placed.reduce((least, row) => Math.min(least, this.timeOf(row)), Infinity);
    const last = placed.reduce((most, row) => Math.max(most, this.timeOf(row) + (row.lengthS || 0)), first);
    const marginS = Math.max((last - first) / 60, 1);
    /** @type {Stretch} */
    this.whole = [this.dated ? first - marginS : 0, last + marginS];
    this.stretch = this.whole;
    /** @type {Set<Row>} */
    this.shown = new Set();
    /** @type {Row | undefined} */
    this.selected = undefined;
    /** @type {Stretch | null} In pixels. */
    this.drag = null;

    const unplaced = rows.length - placed.length;
    byId('timeline-note', HTMLElement).textContent = [this.dated ? 'UTC' : 'Time into each recording',
      unplaced ? `${unplaced} with no time are only in the list` : '', 'drag to zoom'].filter(Boolean).join(' · ');
    this.canvas.style.height = `${this.lanes.length * this.lanePx + AXIS_PX}px`;
    this.listen(onPick, onStretch);
    new ResizeObserver(() => this.draw()).observe(this.canvas);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.draw());
  }

  /** @param {Row} row @returns {number} */
  timeOf(row) {
    return this.dated ? row.utcS : row.startS;
  }

  /** @param {Row[]} rows @param {Stretch | null} stretch @param {Row | undefined} selected */
  show(rows, stretch, selected) {
    this.shown = new Set(rows);
    this.stretch = stretch ?? this.whole;
    this.selected = selected;
    this.draw();
  }

  /** @returns {number} */
  pixelsPerSecond() {
    return (this.canvas.clientWidth - this.leftPx) / (this.stretch[1] - this.stretch[0]);
  }

  /** @param {number} x @returns {number} */
  timeAt(x) {
    return this.stretch[0] + (Math.max(x, this.leftPx) - this.leftPx) / this.pixelsPerSecond();
  }

  /** @param {PointerEvent} event @returns {Row | undefined} */
  rowAt(event) {
    const timeS = this.timeAt(event.offsetX);
    let nearest, nearestS = REACH_PX / this.pixelsPerSecond();
    for (const row of this.lanes[Math.floor(event.offsetY / this.lanePx)]?.rows ?? []) {
      const distanceS = Math.max(this.timeOf(row) - timeS, timeS - this.timeOf(row) - row.lengthS);
      if (distanceS < nearestS && this.shown.has(row)) [nearest, nearestS] = [row, distanceS];
    }
    return nearest;
  }

  /** @param {PointerEvent} event */
  hover(event) {
    const row = this.drag ? undefined : this.rowAt(event);
    this.tip.hidden = !row;
    this.canvas.style.cursor = row ? 'pointer' : '';
    if (!row) return;
    this.tip.textContent = `${row.call || 'No call sign'} · ${row.mode}\n${row.when()}\n` +
      `${duration(row.lengthS)} · ${fixed(row.snrDb, 0, ' dB')}`;
    const x = Math.min(event.offsetX + 14, this.canvas.clientWidth - this.tip.offsetWidth);
    this.tip.style.left = `${this.canvas.offsetLeft + x}px`;
    this.tip.style.top = `${this.canvas.offsetTop + event.offsetY + 18}px`;
  }

  /** @param {(row: Row) => void} onPick @param {(stretch: Stretch | null) => void} onStretch */
  listen(onPick, onStretch) {
    const canvas = this.canvas;
    canvas.addEventListener('pointerdown', event => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      this.drag = [event.offsetX, event.offsetX];
    });
    canvas.addEventListener('pointermove', event => {
      this.hover(event);
      if (!this.drag) return;
      this.drag[1] = event.offsetX;
      this.draw();
    });
    canvas.addEventListener('pointerup', event => {
      if (!this.drag) return;
      const [from, to] = this.drag.sort((a, b) => a - b), row = this.rowAt(event);
      this.drag = null;
      if (to - from > REACH_PX) onStretch([this.timeAt(from), Math.max(this.timeAt(to), this.timeAt(from) + 2)]);
      else if (row) onPick(row);
      this.draw();
    });
    canvas.addEventListener('pointercancel', () => { this.drag = null; this.draw(); });
    canvas.addEventListener('pointerleave', () => { this.tip.hidden = true; });
    canvas.addEventListener('dblclick', () => onStretch(null));
  }

  /** @param {number} timeS @param {number} stepS @returns {string} */
  tickLabel(timeS, stepS) {
    if (!this.dated) return clock(timeS);
    if (stepS > 28 * DAY_S) return dateTime(timeS).slice(0, 7);
    return timeS % DAY_S ? dateTime(timeS).slice(11, stepS < 60 ? 19 : 16) : dayAndMonth(timeS);
  }

  /** @param {CanvasRenderingContext2D} pen @param {(name: string) => string} colour */
  drawAxes(pen, colour) {
    const width = this.canvas.clientWidth, bottom = this.lanes.length * this.lanePx;
    const widest = Math.max(...this.lanes.map(lane => pen.measureText(lane.label).width));
    this.leftPx = Math.ceil(Math.min(widest, width / 4)) + 12;
    pen.textAlign = 'right';
    this.lanes.forEach((lane, place) => {
      pen.fillStyle = colour('well');
      pen.fillRect(this.leftPx, place * this.lanePx + 1, width, this.lanePx - 2);
      pen.fillStyle = colour('quiet');
      pen.fillText(lane.label, this.leftPx - 10, (place + 0.5) * this.lanePx);
    });
    const scale = this.pixelsPerSecond(), stepS = TICKS_S.find(step => step * scale >= TICK_PX) ?? Infinity;
    pen.textAlign = 'center';
    for (let timeS = Math.ceil(this.stretch[0] / stepS) * stepS; timeS < this.stretch[1]; timeS += stepS) {
      const x = Math.round(this.leftPx + (timeS - this.stretch[0]) * scale);
      pen.fillStyle = colour('line');
      pen.fillRect(x, 0, 1, bottom + 3);
      pen.fillStyle = colour(this.dated && timeS % DAY_S === 0 ? 'ink' : 'quiet');
      if (x < width - 24) pen.fillText(this.tickLabel(timeS, stepS), x, bottom + 14);
    }
    pen.textAlign = 'left';
    pen.fillStyle = colour('ink');
    if (this.dated && stepS < DAY_S) pen.fillText(dayAndMonth(this.stretch[0]), 0, bottom + 14);
  }

  /** A stronger signal has a taller mark. @param {CanvasRenderingContext2D} pen @param {(name: string) => string} colour */
  drawMarks(pen, colour) {
    const scale = this.pixelsPerSecond(), thinnest = this.shown.size > 1500 ? 1 : 3;
    this.lanes.forEach((lane, place) => {
      for (const row of lane.rows) {
        if (!this.shown.has(row)) continue;
        const height = (this.lanePx - 6) * Math.min(1, Math.max(0.25, ((row.snrDb || 0) + 10) / 35));
        pen.fillStyle = colour(`mode-${row.mode}`) || colour('mode-other');
        pen.fillRect(this.leftPx + (this.timeOf(row) - this.stretch[0]) * scale, (place + 0.5) * this.lanePx - height / 2,
          Math.max(row.lengthS * scale, thinnest), height);
      }
      if (!this.selected || !lane.rows.includes(this.selected)) return;
      pen.strokeStyle = colour('ink');
      pen.lineWidth = 1.5;
      pen.strokeRect(this.leftPx + (this.timeOf(this.selected) - this.stretch[0]) * scale - 2.5, place * this.lanePx + 1,
        Math.max(this.selected.lengthS * scale, thinnest) + 5, this.lanePx - 2);
    });
  }

  draw() {
    const canvas = this.canvas, pen = canvas.getContext('2d'), style = getComputedStyle(canvas);
    if (!pen || !canvas.clientWidth || !this.lanes.length) return;
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `11.5px ${style.fontFamily}`;
    pen.textBaseline = 'middle';
    /** @type {Record<string, string>} */
    const colours = {};
    /** @param {string} name */
    const colour = name => colours[`--${name}`] ??= style.getPropertyValue(`--${name}`);
    this.drawAxes(pen, colour);
    pen.rect(this.leftPx, 0, canvas.clientWidth, this.lanes.length * this.lanePx);
    pen.clip();
    this.drawMarks(pen, colour);
    if (!this.drag) return;
    pen.globalAlpha = 0.2;
    pen.fillStyle = colour('accent');
    pen.fillRect(this.drag[0], 0, this.drag[1] - this.drag[0], canvas.clientHeight);
  }
}
