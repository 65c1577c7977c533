// Joins the page's parts to the station.
import { button, part, press, write } from './dom.js';
import { sentence } from './format.js';
import { Keying } from './keying.js';
import { Link } from './link.js';
import { Lists } from './lists.js';
import { showLevel, showTalker } from './meters.js';
import { announce, isAlarmed, keepUp, withdraw } from './notices.js';
import { PathControls } from './path.js';
import { SPECTRUM, SPEECH } from './protocol.js';
import { Ptt, keyedTitle } from './ptt.js';
import { SettingsDialog } from './settings.js';
import { Sound } from './sound.js';
import { followTheme } from './theme.js';
import { Tuning } from './tuning.js';
import { Waterfall } from './waterfall.js';
/** @import { Health } from './link.js' */
/** @import { Hello, Message, Send, State, Told } from './protocol.js' */

const OUTAGES = {
  lost: ['No connection to the station.', 'This page cannot transmit, and is trying again.'],
  denied: ['This address is not accepted.', 'Open the one that the station printed when it last started.'],
  full: ['The station is full.', 'This page will join when another browser leaves.'],
};

/** @type {Hello | null} */
let hello = null;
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
const waterfall = new Waterfall();

/** @param {State | null} state */
function showHeading(state) {
  const { dataset } = document.body, onAir = state?.on_air ?? false;
  dataset.link = state ? 'live' : 'down';
  dataset.air = onAir ? 'on' : 'off';
  const status = !state ? 'Offline' : onAir ? keyedTitle(hello) : 'Live';
  write(part('#link'), status);
  write(part('#company'), state && state.clients > 1 ? `${state.clients} browsers` : '');
  write(part('#clock'), state ? `${new Date().toISOString().slice(11, 19)} UTC` : '');
  const title = [status !== 'Live' && status, state && isAlarmed() && 'Fault', hello?.call, 'hfvoice'];
  write(part('title'), title.filter(Boolean).join(' · '));
}

/** @param {State} state */
function showTroubles({ stuck, disconnected, advice }) {
  keepUp('stuck', stuck && {
    kind: 'alarm', title: 'The rig may still be transmitting.', text: 'Switch it off.', fixed: true,
  });
  keepUp('device', disconnected && {
    kind: 'alarm', title: 'A device is missing.', text: 'The station is deaf and unkeyed until it is back.', fixed: true,
  });
  keepUp('advice', advice !== null && {
    kind: 'warning', title: 'Check the rig.', text: sentence(advice), fixed: !hello?.operator,
    action: { label: 'Set it', run: () => send({ order: 'rig' }) },
  });
}

/** @param {State | null} state Null when the link is not live. */
function show(state) {
  keying.follow(state);
  ptt.show(state);
  tuning.show(state);
  lists.follow(state);
  showTalker(state);
  showLevel('#radio-level', state?.radio ?? null);
  showLevel('#mic-level', state && (sound.microphoneLevel ?? state.mic));
  // The dialog would cover the PTT.
  button('#open-settings').disabled = keying.claimed;
  const operates = Boolean(state && hello?.operator);
  path.show(state?.path ?? null, operates);
  button('#band').disabled = !operates || state?.mode === 'ssb';
  press(button('#band'), state?.hears_band ?? false);
  showHeading(state);
  if (!state) return;
  part('#path').hidden = !state.path;
  waterfall.mirrored = state.lower_sideband;
  showTroubles(state);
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
    announce(event, { kind: 'alarm', title: event === 'fault' ? 'Fault.' : 'Cut off.', text: sentence(text) });
  } else if (event !== 'warning' && settings.isOpen) {
    settings.tell(sentence(text), event === 'refused');
  } else {
    const title = { warning: 'Warning.', refused: 'Not done.', saved: '' }[event];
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
  if (kind === SPECTRUM) waterfall.push(new Uint8Array(bytes, 1));
  if (kind === SPEECH) sound.play(bytes.slice(1));
}

/** @param {Health} health */
function followHealth(health) {
  settings.reachable = health === 'live';
  if (health === 'live' || health === 'connecting') return withdraw('link');
  if (keying.claimed)
    announce('cut', { kind: 'warning', title: 'Your transmission was cut off.', text: 'The connection failed.' });
  const [title, text] = OUTAGES[health];
  announce('link', { kind: 'alarm', title, text, fixed: true });
  show(null);
}

followTheme();
button('#band').onclick = () =>
  send({ order: 'band', on: button('#band').getAttribute('aria-pressed') !== 'true' });
const link = new Link({ message: receive, binary: receiveBinary, health: followHealth });
