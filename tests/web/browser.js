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

/** Each page that opens the microphone hears `wav` over and over. */
export function launch(wav) {
  return chromium.launch({
    executablePath: findChromium(),
    args: ['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking',
      '--disable-component-update', '--disable-sync', '--deny-permission-prompts',
      '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,MediaRouter,Translate',
      '--use-fake-device-for-media-stream', `--use-file-for-fake-audio-capture=${wav}`],
  });
}

/** Runs in the page, and lets a test listen to what it plays. */
function tapSpeaker() {
  const { connect } = AudioNode.prototype;
  AudioNode.prototype.connect = function (target) {
    if (target instanceof AudioDestinationNode)
      window.tap = connect.call(this, new MediaStreamAudioDestinationNode(this.context, { channelCount: 1 }));
    return connect.call(this, target);
  };
}

/** What a tapped page plays during `action`, as floats at 8 kHz. */
export async function record(page, action) {
  await page.waitForFunction(() => window.tap?.context.state === 'running');
  await page.evaluate(() => {
    window.recorder = new MediaRecorder(window.tap.stream, { mimeType: 'audio/webm;codecs=pcm' });
    window.recorder.start();
  });
  await action();
  const base64 = await page.evaluate(async () => {
    const { data } = await new Promise(resolve => {
      window.recorder.ondataavailable = resolve;
      window.recorder.stop();
    });
    const sound = await new OfflineAudioContext(1, 1, 8000).decodeAudioData(await data.arrayBuffer());
    return new Uint8Array(sound.getChannelData(0).buffer).toBase64();
  });
  return Buffer.from(base64, 'base64');
}

export const textOf = (page, selector) => page.locator(selector).innerText();
export const untilText = (page, selector, pattern) =>
  page.locator(selector).filter({ hasText: pattern }).first().waitFor();

/** The test fails if the page throws, breaks its security policy, or asks another host for anything. */
export async function openPage(t, browser, url, { tapped = false, live = true, prepare, ...options } = {}) {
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
  await prepare?.(page);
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
    return page.evaluate(patienceMs => new Promise(resolve => {
      const sinceMs = performance.now(), title = document.querySelector('#ptt-title');
      const timer = setInterval(() => {
        const keyed = ['On the air', 'Sending'].includes(title.textContent);
        if (!keyed && performance.now() - sinceMs < (/to talk/.test(title.textContent) ? 1000 : patienceMs)) return;
        clearInterval(timer);
        resolve(keyed);
      }, 20);
    }), PATIENCE_MS);
  }, 'the page to key');
}
