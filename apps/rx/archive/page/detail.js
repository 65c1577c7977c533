// One transmission: its player, its plot and its figures.
import { byId, fact, make, modeBadge } from './dom.js';
import { clock, duration, fixed, grouped, kilohertz } from './format.js';

/** @typedef {import('./rows.js').Row} Row */

/** @param {Row} row */
function pathsOf(row) {
  const name = encodeURIComponent(row.name);
  return { Speech: `./${name}.wav`, Signal: `./signals/${name}.wav`, Frames: `./${name}.bits`, Plot: `./${name}.png` };
}

/** @param {Row} row @returns {[string, string, string?][]} */
function factsOf(row) {
  const clipped = row.number('clipped');
  return [
    ['Length', duration(row.lengthS)],
    ['SNR', fixed(row.snrDb, 1, ' dB')],
    ['Offset', fixed(row.number('offset_hz'), 1, ' Hz') + (/true/i.test(row.text('inverted')) ? ', inverted' : '')],
    ['Frames', grouped(row.number('frames') || 0)],
    ['Lost', row.text('lost'), row.lostShare > 0.1 ? 'poor' : ''],
    ['Doubtful', row.text('doubtful')],
    ['Clock', fixed(row.number('clock_ppm'), 0, ' ppm')],
    ['Input level', fixed(row.number('level_dbfs'), 1, ' dBFS')],
    ['Clipped', fixed(100 * clipped, 1, ' %'), clipped >= 0.01 ? 'poor' : ''],
    ['After a double', row.text('resumes') && `it carries on from number ${row.text('resumes')} of its source`, 'wide'],
    ['Opaque because', row.text('why'), 'wide'],
    ['Reading of the standard', row.text('reading'), 'wide'],
    ['Message indicator', row.text('mi') && `${row.text('mi')}, control word ${row.text('control')}`, 'wide'],
    ['Source', `${row.file}, at ${clock(row.startS)}`, 'wide'],
  ];
}

export class Detail {
  /** @param {() => void} onPlayedOn called when the next one should play */
  constructor(onPlayedOn) {
    this.player = byId('player', HTMLAudioElement);
    this.silent = byId('silent', HTMLElement);
    this.speech = byId('speech', HTMLButtonElement);
    this.signal = byId('signal', HTMLButtonElement);
    this.wantsSignal = false;
    this.playing = false; // The user wants sound, though this row may have none.
    /** @type {Row | undefined} */
    this.row = undefined;
    for (const button of [this.speech, this.signal]) {
      button.addEventListener('click', () => {
        this.wantsSignal = button === this.signal;
        this.load(!this.player.paused);
      });
    }
    const carryOn = byId('carry-on', HTMLInputElement), plot = byId('plot', HTMLImageElement);
    this.player.addEventListener('ended', () => carryOn.checked && onPlayedOn());
    this.player.addEventListener('error', () => {
      this.fallSilent(this.wantsSignal ? 'Its signal was not kept, or has been dropped to make room.' : 'Its speech is not in this folder.');
    });
    this.skip = () => this.playing && carryOn.checked && setTimeout(onPlayedOn);
    plot.addEventListener('load', () => { plot.hidden = false; });
    plot.addEventListener('error', () => { plot.hidden = true; });
  }

  /** @param {Row | undefined} row @param {boolean} play */
  show(row, play) {
    byId('detail', HTMLElement).style.visibility = row ? '' : 'hidden';
    if (row === this.row) return;
    this.row = row;
    this.load(play);
    if (!row) return;
    const paths = pathsOf(row), dial = row.dialHz ? `${kilohertz(row.dialHz)} kHz ${row.sideband}` : '';
    byId('who', HTMLElement).textContent = row.call || 'No call sign';
    byId('mode', HTMLElement).replaceChildren(modeBadge(row.mode));
    byId('where', HTMLElement).textContent =
      [row.utcS ? `${row.when()} UTC` : row.when(), dial, row.joinedLate() && 'joined late'].filter(Boolean).join(' · ');
    byId('plot', HTMLImageElement).src = byId('plot-link', HTMLAnchorElement).href = paths.Plot;
    byId('facts', HTMLElement).replaceChildren(
      ...factsOf(row).filter(([, value]) => value).map(([term, value, kind]) => fact(term, value, kind)));
    byId('files', HTMLElement).replaceChildren(...Object.entries(paths)
      .filter(([title]) => title !== { opaque: 'Speech', neural: 'Frames' }[row.mode])
      .map(([title, href]) => make('a', { href, target: '_blank' }, title)));
  }

  /** @param {string} why */
  fallSilent(why) {
    this.player.hidden = true;
    this.silent.hidden = false;
    this.silent.textContent = why;
    this.skip();
  }

  /** @param {boolean} play */
  load(play) {
    this.playing = play;
    this.speech.ariaPressed = String(!this.wantsSignal);
    this.signal.ariaPressed = String(this.wantsSignal);
    this.player.pause();
    this.player.hidden = false;
    this.silent.hidden = true;
    if (!this.row) return;
    if (this.row.mode === 'opaque' && !this.wantsSignal) {
      this.fallSilent('It has no speech, as its payload could not be read.');
      return;
    }
    this.player.src = pathsOf(this.row)[this.wantsSignal ? 'Signal' : 'Speech'];
    if (play) this.toggle();
  }

  toggle() {
    // A file that will not play is told of by the player's error event.
    if (!this.player.paused) this.player.pause();
    else if (!this.player.hidden) this.player.play().catch(() => undefined);
  }
}
