// What browsers cost the station, and the delay that they add. usage: node tests/bench/web.js
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { holdSpace, launch, openPage, record } from '../web/browser.js';
import { WEB_HEADSET, makeFolder, startStation } from '../web/station.js';

const SSB_LOOP = ['--radio', 'loopback', '--mode', 'ssb', '--no-denoise'];
const BEEPS = 8, RATE_HZ = 8000;

async function withBrowser(t) {
  const browser = await launch('/usr/share/codec2/wav/hts1a.wav');
  t.after(() => browser.close());
  return browser;
}

async function percentOfACore({ child }, seconds) {
  const tasks = `/proc/${child.pid}/task`;
  const usedNs = () => readdirSync(tasks)
    .reduce((sum, task) => sum + parseInt(readFileSync(join(tasks, task, 'schedstat'), 'utf8')), 0);
  const beforeNs = usedNs(), sinceMs = performance.now();
  await sleep(1000 * seconds);
  return (usedNs() - beforeNs) / (performance.now() - sinceMs) / 1e4;
}

test('processor time', async t => {
  const station = await startStation(t, [...SSB_LOOP, '--snr', '10', ...WEB_HEADSET]);
  const alone = await percentOfACore(station, 8);
  await t.test('with four browsers', async inner => {
    const browser = await withBrowser(t);
    for (let i = 0; i < 4; i++) await openPage(inner, browser, station.url);
    const watched = await percentOfACore(station, 8);
    console.log(`alone ${alone.toFixed(1)} % of a core; with four browsers listening ${watched.toFixed(1)} %`);
  });
});

/** The times at which sound begins after a pause, in milliseconds. */
function onsets(bytes) {
  const samples = new Float32Array(Uint8Array.from(bytes).buffer), times = [];
  let last = -Infinity;
  samples.forEach((sample, i) => {
    if (Math.abs(sample) < 0.15) return; // Half a beep, and well above the path's noise.
    if (i - last > RATE_HZ / 40) times.push(1000 * i / RATE_HZ);
    last = i;
  });
  return times;
}

const median = values => values.sort((a, b) => a - b)[values.length >> 1];

async function delayWithFiles(t) {
  const folder = makeFolder();
  execFileSync('sox', ['-r', '16k', '-n', 'beeps.wav', 'synth', '0.02', 'sine', '1000', 'gain', '-10',
    'pad', '0', '0.98', 'repeat', String(BEEPS)], { cwd: folder });
  const station = await startStation(t, [...SSB_LOOP, '--mic', 'beeps.wav', '--speaker', 'heard.wav'], { folder });
  station.child.stdin.write('key\n');
  await sleep(1000 * BEEPS);
  await station.stop();
  const heard = execFileSync('sox', ['heard.wav', '-r', '8k', '-t', 'f32', '-'], { cwd: folder });
  return median(onsets(heard).slice(2).map(ms => ms % 1000));
}

/** Runs in the page: beeps take the microphone's place, and go straight to the recording too. */
function beepEverySecond() {
  AudioContext.prototype.createMediaStreamSource = function () {
    const buffer = this.createBuffer(1, this.sampleRate, this.sampleRate);
    for (let i = 0; i < 0.02 * this.sampleRate; i++)
      buffer.getChannelData(0)[i] = 0.3 * Math.sin(2 * Math.PI * 1000 * i / this.sampleRate);
    const source = new AudioBufferSourceNode(this, { buffer, loop: true });
    source.connect(window.tap);
    source.start();
    return source;
  };
}

test('delay', async t => {
  const own = await delayWithFiles(t);
  await t.test('through a browser', async inner => {
    const station = await startStation(inner, [...SSB_LOOP, ...WEB_HEADSET]);
    const page = await openPage(inner, await withBrowser(t), station.url, { tapped: true });
    await page.evaluate(beepEverySecond);
    await page.uncheck('#parrot');
    await holdSpace(page);
    await sleep(3000);
    const times = onsets(await record(page, () => sleep(1000 * BEEPS)));
    const trips = times.slice(1).map((ms, i) => ms - times[i]).filter(ms => ms < 500);
    console.log(`there and back: ${median(trips).toFixed(0)} ms through a browser, ${own.toFixed(0)} ms between files`);
    console.log(`each beep: ${trips.map(Math.round).join(' ')}`);
  });
});
