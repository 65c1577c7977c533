// Real Chromium, with a file for a microphone.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { PATIENCE_MS, until } from './station.js';

function findChromium() {
  const places = process.env.PATH.split(':').flatMap(folder =>
    ['chromium', 'chromium-browser', 'google-chrome'].map(name => join(folder, name)));
  return process.env.CHROMIUM ?? places.find(existsSync) ?? assert.fail('there is no chromium on the PATH');
}

/** Each page that opens the microphone hears `wav` once, from its start. */
export function launch(wav) {
  return chromium.launch({
    executablePath: findChromium(),
    args: ['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking',
      '--disable-component-update', '--disable-sync', '--deny-permission-prompts',
      '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,MediaRouter,Translate',
      '--use-fake-device-for-media-stream', `--use-file-for-fake-audio-capture=${wav}%noloop`],
  });
}

/** Runs in the page: keeps a copy of all that it plays. */
function tapSpeaker() {
  const { connect } = AudioNode.prototype;
  window.played = [];
  AudioNode.prototype.connect = function (target) {
    if (target instanceof AudioDestinationNode) {
      const tap = new MediaStreamAudioDestinationNode(this.context, { channelCount: 1 });
      connect.call(this, tap);
      const [track] = tap.stream.getAudioTracks();
      new MediaStreamTrackProcessor({ track, maxBufferSize: 2000 }).readable.pipeTo(new WritableStream({
        write(block) {
          const samples = new Float32Array(block.numberOfFrames);
          block.copyTo(samples, { planeIndex: 0, format: 'f32-planar' });
          window.played.push(samples);
          window.playedRateHz = block.sampleRate;
          block.close();
        },
      }));
    }
    return connect.call(this, target);
  };
}

/** What a tapped page has played since it was last asked. */
export async function takePlayed(page) {
  const { address, rateHz } = await page.evaluate(() => new Promise(resolve => {
    const reader = new FileReader();
    reader.onload = () => resolve({ address: reader.result, rateHz: window.playedRateHz });
    reader.readAsDataURL(new Blob(window.played.splice(0)));
  }));
  const bytes = Buffer.from(address.split(',')[1] ?? '', 'base64');
  return { bytes, rateHz, samples: new Float32Array(Uint8Array.from(bytes).buffer) };
}

export const textOf = (page, selector) => page.locator(selector).innerText();
export const untilText = (page, selector, pattern) =>
  page.locator(selector).filter({ hasText: pattern }).first().waitFor();

/** The test fails if the page throws, breaks its security policy, or asks another host for anything. */
export async function openPage(t, browser, url, { tapped = false, live = true, ...options } = {}) {
  const context = await browser.newContext({
    permissions: ['microphone'], viewport: { width: 400, height: 500 }, reducedMotion: 'reduce', ...options,
  });
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage(), troubles = [];
  page.on('pageerror', error => troubles.push(error.stack));
  page.on('console', message => /Content Security/.test(message.text()) && troubles.push(message.text()));
  page.on('request', request => new URL(request.url()).origin !== url.origin && troubles.push(request.url()));
  t.after(async () => {
    await context.close();
    assert.deepEqual(troubles, []);
  });
  if (tapped) await page.addInitScript(tapSpeaker);
  await page.goto(url.href);
  if (live) await untilText(page, '#link', 'Live');
  return page;
}

/** Holds Space until the station is keyed. On a slow machine the first press only opens the microphone. */
export async function holdSpace(page) {
  await until(async () => {
    await page.keyboard.up(' ');
    await page.locator('#ptt:enabled').focus();
    await page.keyboard.down(' ');
    return page.evaluate(() => new Promise(resolve => {
      const sinceMs = performance.now(), title = document.querySelector('#ptt-title');
      const timer = setInterval(() => {
        const keyed = title.textContent === 'On the air';
        if (!keyed && (performance.now() - sinceMs < 1000 || !/to talk/.test(title.textContent))) return;
        clearInterval(timer);
        resolve(keyed);
      }, 20);
    }));
  }, 'the page to key');
}
