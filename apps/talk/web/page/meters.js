// Who is talking, and the levels.
import { part, write } from './dom.js';
import { amount, modeName } from './format.js';
/** @import { Level, State } from './protocol.js' */

const LOWEST_DBFS = -60, MUCH_DOUBT = 0.1;

/**
 * @param {string} selector
 * @param {Level | null} level
 */
export function showLevel(selector, level) {
  const dbfs = Math.max(level?.dbfs ?? LOWEST_DBFS, LOWEST_DBFS), bar = part(`${selector} .bar`);
  part(selector).classList.toggle('clipping', level?.clipping ?? false);
  bar.style.setProperty('--share', (1 - dbfs / LOWEST_DBFS).toFixed(2));
  bar.setAttribute('aria-valuenow', dbfs.toFixed(0));
  write(part(`${selector} output`), level?.clipping ? 'Clipping' : amount(dbfs > LOWEST_DBFS ? dbfs : null, 'dB'));
}

/**
 * @param {State | null} state
 * @param {boolean} deaf No audio comes from the radio.
 */
export function showTalker(state, deaf) {
  const talker = state?.talker, receiving = Boolean(state?.receiving) && !deaf;
  part('#talker').dataset.state = receiving ? 'receiving' : '';
  const idle = talker ? 'Last heard' : deaf ? 'Not listening' : 'Listening';
  const doing = !state ? 'Not connected' : receiving ? 'Receiving' : idle;
  write(part('#talker-state'), talker?.why ? `${doing} · ${talker.why}` : doing);
  write(part('#talker-call'), !state ? '–' : talker ? talker.call ?? 'No call sign' : 'Nobody yet');
  write(part('#talker-mode'), modeName(talker?.mode ?? null));
  write(part('#talker-snr'), amount(talker?.snr_db ?? null, 'dB'));
  write(part('#talker-offset'), amount(talker?.offset_hz ?? null, 'Hz', { plus: true }));
  write(part('#talker-doubt'), amount(talker ? 100 * talker.doubt : null, '%'));
  part('#talker-doubt').classList.toggle('poor', (talker?.doubt ?? 0) > MUCH_DOUBT);
}
