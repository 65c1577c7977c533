// The page's modules that need no page.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseDial, sentence } from '../../apps/talk/web/page/format.js';
import { JitterBuffer } from '../../apps/talk/web/page/jitter.js';
import { Resampler } from '../../apps/talk/web/page/resampler.js';

const tone = (hz, rateHz, count, first = 0) =>
  Float32Array.from({ length: count }, (_, i) => Math.sin(2 * Math.PI * hz * (first + i) / rateHz));
const db = samples => 10 * Math.log10(2 * samples.reduce((sum, x) => sum + x * x, 0) / samples.length);

test('a frequency is read as operators type it', () => {
  for (const text of ['7177', '7177.00', '7.177', '7,177', '7.177M', '7177k', ' 7 177 kHz', '7177000'])
    assert.equal(parseDial(text), 7177000, text);
  for (const text of ['', 'seven', '-7177', '7.1.7', '7e6', '0', '7k', '999999M']) assert.equal(parseDial(text), null, text);
});

test("the station's phrases become sentences that suit the page", () => {
  assert.equal(sentence('saved, and in effect'), 'Saved, and in effect.');
  assert.equal(sentence('log.csv: the disk is full'), 'log.csv: the disk is full.');
  assert.equal(sentence('it is taken; name another with --speaker'), 'It is taken; choose another speaker.');
});

test('the resampler passes speech unchanged and stops aliases', () => {
  const through = (hz, fromHz, toHz) => {
    const resampler = new Resampler(fromHz, toHz), output = new Float32Array(2000);
    resampler.push(tone(hz, fromHz, 8000));
    assert.equal(resampler.pull(output), output.length);
    return output;
  };
  for (const [fromHz, toHz] of [[44100, 16000], [48000, 16000], [16000, 44100]]) {
    const wanted = tone(3000, toHz, 2000);
    assert(db(through(3000, fromHz, toHz).map((x, i) => x - wanted[i]).subarray(100)) < -50);
  }
  assert(db(through(10000, 48000, 16000).subarray(100)) < -50);
});

/** Plays packets that come `lateness(number)` seconds late. Gives the gaps' times and the delays. */
function play(seconds, ppm, lateness) {
  const rateHz = 4000, packet = 80, block = new Float32Array(32);
  const buffer = new JitterBuffer(rateHz, rateHz), gaps = [], delays = [];
  let sent = 0, comes = 0;
  for (let now = 0; now < seconds; now += block.length / rateHz) {
    for (; comes <= now; comes = ++sent * packet / rateHz * (1 - ppm / 1e6) + lateness(sent))
      buffer.push(new Float32Array(packet).fill(1));
    buffer.pull(block);
    if (now > 0.2 && block.includes(0)) gaps.push(now);
    delays.push(buffer.delay);
  }
  return { gaps, delays };
}

test('the jitter buffer rides out 20 ms of jitter and clocks 1000 ppm apart, within 90 ms', () => {
  for (const ppm of [-1000, 1000]) {
    const { gaps, delays } = play(90, ppm, number => 0.02 * (number * 0.618034 % 1));
    assert.deepEqual(gaps, []);
    assert(Math.max(...delays) < 0.09);
  }
});

test('the jitter buffer gives back the delay that a stall left', () => {
  const { gaps, delays } = play(8, 0, number => number === 100 ? 0.7 : 0);
  assert(gaps.length > 0 && gaps.at(-1) < 2.8);
  assert(Math.max(...delays.slice(-300)) < 0.09);
});

test('sound passes unharmed from the microphone worklet to the speaker worklet', async () => {
  const kinds = {};
  Object.assign(globalThis, {
    sampleRate: 44100,
    AudioWorkletProcessor: class { port = {}; },
    registerProcessor: (name, kind) => { kinds[name] = kind; },
  });
  await import('../../apps/talk/web/page/worklets.js');
  const microphone = new kinds.microphone(), speaker = new kinds.speaker(), heard = new Float32Array(128 * 700);
  microphone.port.postMessage = ({ packet }) => speaker.port.onmessage({ data: packet });
  for (let at = 0; at < heard.length; at += 128) {
    microphone.process([[tone(1000, 44100, 128, at).map(x => x / 2)]]);
    speaker.process([], [[heard.subarray(at, at + 128)]]);
  }
  const first = heard.findIndex(x => Math.abs(x) > 0.1), steady = heard.subarray(first + 200);
  assert(first / 44100 < 0.08);
  assert(Math.abs(db(steady) + 6) < 0.1);
  // A tone obeys this recurrence, and any gap or click breaks it.
  const twice = 2 * Math.cos(2 * Math.PI * 1000 / 44100);
  assert(steady.subarray(2).every((x, i) => Math.abs(x - twice * steady[i + 1] + steady[i]) < 0.002));
});
