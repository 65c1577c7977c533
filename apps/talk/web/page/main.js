// Joins the page's parts to the station.
import { button, part, press, write } from './dom.js';
import { sentence } from './format.js';
import { Keying } from './keying.js';
import { Link } from './link.js';
import { Lists } from './lists.js';
import { showLevel, showTalker } from './meters.js';
import { announce, isAlarmed } from './notices.js';
import { PathControls } from './path.js';
import { SPECTRUM, SPEECH } from './protocol.js';
import { Ptt, keyedTitle } from './ptt.js';
import { SettingsDialog } from './settings.js';
import { Sound } from './sound.js';
import { followTheme } from './theme.js';
import { Troubles } from './troubles.js';
import { Tuning } from './tuning.js';
import { Waterfall } from './waterfall.js';
/** @import { Health } from './link.js' */
/** @import { Hello, Message, Send, State, Told } from './protocol.js' */

const MOST_STATES_UNHEARD = 20; // Two seconds of them.

/** @type {Hello | null} */
let hello = null;
/** Since the last waterfall row. A file may have ended, or a pipe or a card stalled. */
let statesUnheard = 0;
/** @type {Send} */
const send = order => link.send(order);

const keying = new Keying(send);
const sound = new Sound({
  wanted: on => send({ order: 'sound', on }),
  speech: packet => keying.speaks && link.sendSpeech(packet),
  microphoneLost: () => keying.speaks && keying.abandon(),
});
const ptt = new Ptt(keying, sound);
const tuning = new Tuning(send);
const lists = new Lists(send);
const path = new PathControls(send);
const settings = new SettingsDialog(send);
const troubles = new Troubles(send);
const waterfall = new Waterfall();

/**
 * @param {State | null} state
 * @param {boolean} deaf
 */
function showHeading(state, deaf) {
  const { dataset } = document.body, onAir = state?.on_air ?? false;
  dataset.link = !state ? 'down' : deaf ? 'deaf' : 'live';
  dataset.air = onAir ? 'on' : 'off';
  const hearing = state?.disconnected ? 'No device' : deaf ? 'No audio' : 'Live';
  const status = !state ? 'Offline' : onAir ? keyedTitle(hello) : hearing;
  write(part('#link'), status);
  write(part('#company'), state && state.clients > 1 ? `${state.clients} browsers` : '');
  write(part('#clock'), state ? `${new Date().toISOString().slice(11, 19)} UTC` : '');
  const title = [status !== 'Live' && status, state && isAlarmed() && 'Fault', hello?.call, 'hfvoice'];
  write(part('title'), title.filter(Boolean).join(' · '));
}

/** @param {State | null} state Null when the link is not live. */
function show(state) {
  // An SDR may hear nothing while it transmits.
  statesUnheard = state?.on_air ? 0 : statesUnheard + 1;
  const deaf = state !== null && (state.disconnected || statesUnheard > MOST_STATES_UNHEARD);
  keying.follow(state);
  ptt.show(state);
  tuning.show(state);
  lists.follow(state);
  showTalker(state, deaf);
  showLevel('#radio-level', deaf ? null : state?.radio ?? null);
  showLevel('#mic-level', state && !state.disconnected ? sound.microphoneLevel ?? state.mic : null);
  // The dialog would cover the PTT.
  button('#open-settings').disabled = keying.claimed;
  const operates = Boolean(state && hello?.operator);
  path.show(state?.path ?? null, operates);
  button('#band').disabled = !operates || deaf || state?.mode === 'ssb';
  press(button('#band'), state?.hears_band ?? false);
  if (state) troubles.follow(state, operates);
  showHeading(state, deaf);
  if (!state) return;
  part('#path').hidden = !state.path;
  waterfall.mirrored = state.lower_sideband;
}

/** @param {Hello} greeting It comes again when the settings have changed. */
function greet(greeting) {
  hello = greeting;
  for (const one of [ptt, tuning, lists, sound]) one.greet(greeting);
  write(part('#own-call'), greeting.call ?? '');
  part('#own-call').hidden = !greeting.call;
  part('#mic-level').hidden = !greeting.sends;
  button('#band').hidden = !greeting.operator;
}

/** @param {Told} told */
function tell({ event, text }) {
  if (event === 'refused') lists.refused();
  if (event === 'fault' || event === 'limit') {
    settings.close();
    troubles[event](text);
  } else if (event === 'warning') {
    troubles.warning(text);
  } else if (settings.isOpen) {
    settings.tell(sentence(text), event === 'refused');
  } else {
    const title = event === 'refused' ? 'Not done.' : '';
    announce(event, { kind: title ? 'warning' : 'hint', title, text: sentence(text), passing: true });
  }
}

/** @param {Message} message */
function receive(message) {
  switch (message.event) {
    case 'hello': return greet(message);
    case 'state': return show(message);
    case 'settings': return settings.show(message);
    case 'log': return lists.show(message);
    case 'logged': return lists.logged(message.text);
    case 'released': return keying.released(message.beat);
    default: return tell(message);
  }
}

/** @param {ArrayBuffer} bytes */
function receiveBinary(bytes) {
  const [kind] = new Uint8Array(bytes);
  if (kind === SPEECH) sound.play(bytes.slice(1));
  if (kind !== SPECTRUM) return;
  statesUnheard = 0;
  waterfall.push(new Uint8Array(bytes, 1));
}

/** @param {Health} health */
function followHealth(health) {
  settings.reachable = health === 'live';
  troubles.followLink(health, keying.claimed);
  if (health !== 'live' && health !== 'connecting') show(null);
}

followTheme();
button('#band').onclick = () =>
  send({ order: 'band', on: button('#band').getAttribute('aria-pressed') !== 'true' });
const link = new Link({ message: receive, binary: receiveBinary, health: followHealth });
