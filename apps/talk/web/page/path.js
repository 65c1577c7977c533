// The sliders of a simulated path.
import { button, input, part, throttle, write } from './dom.js';
import { amount } from './format.js';
/** @import { Path, Send } from './protocol.js' */

const ORDER_INTERVAL_MS = 250, HAND_STAYS_MS = 800;
const COVERED_PX = 180; // At the foot of the window, by the PTT.

/** @param {number} spreadHz The names are those of the nearest ITU-R F.520 path. */
function fadingName(spreadHz) {
  if (spreadHz === 0) return 'None';
  const name = spreadHz < 0.3 ? 'Good' : spreadHz < 0.8 ? 'Moderate' : 'Poor';
  return `${name} path, ${amount(spreadHz, 'Hz', { decimals: 1 })}`;
}

export class PathControls {
  #snr = input('#snr');
  #fading = input('#fading');
  #parrot = input('#parrot');
  #movedMs = -Infinity;

  /** @param {Send} send */
  constructor(send) {
    const sendSoon = throttle(ORDER_INTERVAL_MS, send);
    part('#path').oninput = () => {
      this.#movedMs = performance.now();
      const path = {
        snr_db: this.#snr.valueAsNumber, spread_hz: this.#fading.valueAsNumber, parrot: this.#parrot.checked,
      };
      this.#label(path);
      sendSoon({ order: 'path', ...path });
    };
    // On a phone these lie below the first screenful, and a visitor must learn that they are there.
    button('#to-path').onclick = () => {
      part('#path').scrollIntoView();
      this.#snr.focus({ preventScroll: true });
    };
  }

  /** @param {Path} path */
  #label(path) {
    write(part('#snr-text'), path.snr_db === null ? 'No noise' : amount(path.snr_db, 'dB'));
    write(part('#fading-text'), fadingName(path.spread_hz));
  }

  /**
   * @param {Path | null} path
   * @param {boolean} enabled
   */
  show(path, enabled) {
    button('#to-path').hidden = !path || !enabled || part('#path').getBoundingClientRect().top < innerHeight - COVERED_PX;
    this.#snr.disabled = this.#fading.disabled = this.#parrot.disabled = !enabled;
    if (!path || performance.now() - this.#movedMs < HAND_STAYS_MS) return;
    this.#snr.value = String(path.snr_db ?? this.#snr.max);
    this.#fading.value = String(path.spread_hz);
    this.#parrot.checked = path.parrot;
    this.#label(path);
  }
}
