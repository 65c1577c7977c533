// Where each transmission lies up and down the timeline.
import { kilohertz } from './format.js';

/** @typedef {import('./rows.js').Row} Row */
/** @typedef {{label: string, dialHz: number, rows: Row[]}} Lane */

// A search measures the dial, so one channel's transmissions scatter a little.
const CHANNEL_HZ = 300;

/** @param {Row[]} rows @returns {Lane[]} lowest first, without the rows that have no dial */
export function channelsOf(rows) {
  /** @type {Row[][]} */
  const groups = [];
  for (const row of rows.filter(each => each.dialHz).sort((a, b) => a.dialHz - b.dialHz)) {
    const last = groups.at(-1);
    if (last && row.dialHz - last[0].dialHz <= CHANNEL_HZ) last.push(row);
    else groups.push([row]);
  }
  return groups.map(group => {
    const dialHz = group[group.length >> 1].dialHz;
    return { label: `${kilohertz(dialHz)} kHz`, dialHz, rows: group };
  });
}

/**
 * A lane for each channel, highest first. Neighbours share one where there would be too many.
 * @param {Row[]} rows @param {number} most @param {boolean} byFile for the rows with no dial
 * @returns {Lane[]}
 */
export function lanesOf(rows, most, byFile) {
  const channels = channelsOf(rows), each = Math.ceil(channels.length / most);
  /** @type {Lane[]} */
  const lanes = [];
  for (let first = 0; first < channels.length; first += each) {
    const shared = channels.slice(first, first + each), low = shared[0], high = shared[shared.length - 1];
    const range = `${Math.floor(low.dialHz / 1e3)}–${Math.ceil(high.dialHz / 1e3)} kHz`;
    lanes.unshift({ ...low, label: low === high ? low.label : range, rows: shared.flatMap(lane => lane.rows) });
  }
  const rest = rows.filter(row => !row.dialHz), files = [...new Set(rest.map(row => row.file))];
  if (byFile && files.length + lanes.length <= most) {
    for (const file of files)
      lanes.push({ label: file.replace(/.*\//, ''), dialHz: NaN, rows: rest.filter(row => row.file === file) });
  } else if (rest.length) {
    lanes.push({ label: 'no dial', dialHz: NaN, rows: rest });
  }
  return lanes;
}
