// The page in real Chromium, against real stations and a real rigctld.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdirSync, openSync, readFileSync, readdirSync, writeFileSync, writeSync } from 'node:fs';
import net from 'node:net';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { holdSpace, launch, openPage, record, textOf, untilText } from './browser.js';
import { HFVOICE, SILENT_RADIO, WEB_HEADSET, bestOfThree, connect, freePort, inRealTime, makeFolder, run,
  startRig, startStation, until } from './station.js';

const SPEECH = '/usr/share/codec2/wav/morig.wav', OVER_S = 4.3;
const scratch = makeFolder();
let browser;

/** An over is two turns of the microphone's loop, so the whole phrase is somewhere in it. */
function score(played) {
  const heard = join(scratch, 'heard.wav');
  execFileSync('sox', ['-V1', '-t', 'f32', '-r', '8000', '-c', '1', '-', heard], { input: played });
  return JSON.parse(execFileSync(HFVOICE, ['score', '--json', SPEECH, heard])).stoi;
}

/** The pipe holds a little from the start, so that neither station waits for the other to open. */
function makeCable(t, name) {
  const path = join(scratch, name);
  execFileSync('mkfifo', [path]);
  const pipe = openSync(path, 'r+');
  writeSync(pipe, Buffer.alloc(4096));
  t.after(() => closeSync(pipe));
  return path;
}

async function sendOver(from, to) {
  await until(() => !to.watcher.state.receiving && !from.watcher.state.on_air);
  await to.page.keyboard.press('a'); // Else the browser may stay silent.
  const heardBefore = to.events('end').length;
  const stoi = score(await record(to.page, async () => {
    await holdSpace(from.page);
    await until(() => from.watcher.state.on_air_s > OVER_S || !from.watcher.state.on_air);
    const [hint, talker] = await Promise.all([textOf(from.page, '#ptt-hint'), textOf(to.page, '.who')]);
    await from.page.keyboard.up(' ');
    assert.match(hint, /0:\d\d of 3:00/, from.printed);
    assert.match(talker, new RegExp(`receiving\\s+${from.call}`, 'i'));
    await until(() => to.events('end').length > heardBefore);
    await untilText(to.page, '#heard li', from.call);
  }));
  console.log(`from ${from.call}: STOI ${stoi}`);
  assert(stoi > 0.75, `STOI ${stoi}`);
}

async function makesAContact(t) {
  const cables = [makeCable(t, 'there'), makeCable(t, 'back')];
  const [a, b] = await Promise.all(['AA1A', 'BB2B'].map(async (call, i) => {
    const station = await startStation(t, ['--call', call, '--ptt', 'vox', '--reserve', '150', ...WEB_HEADSET,
      '--radio-in', cables[i], '--in-format', 's16', '--in-rate', '8k',
      '--radio-out', cables[1 - i], '--out-format', 's16', '--out-rate', '8k']);
    const page = await openPage(t, browser, station.url, { tapped: true });
    return Object.assign(station, { call, page, watcher: await connect(t, station.listenUrl) });
  }));
  await bestOfThree(() => sendOver(a, b));
  await bestOfThree(() => sendOver(b, a));

  await a.page.getByLabel('Replay BB2B').first().click();
  await a.page.locator('#heard [aria-pressed=true]').waitFor();
  await a.page.click('#show-log');
  await untilText(a.page, '#log-rows', 'BB2B');
  const [download] = await Promise.all([a.page.waitForEvent('download'), a.page.click('#adif')]);
  assert.match(readFileSync(await download.path(), 'utf8'), /<CALL:4>BB2B/i);
}

const banners = page => page.locator('.notice:not(.hint) p').allInnerTexts();

async function openRig(t, options = [], pageOptions = {}) {
  const rig = await startRig(t);
  const station = await startStation(t, [...SILENT_RADIO, ...WEB_HEADSET, ...rig.options, ...options]);
  return { rig, station, page: await openPage(t, browser, station.url, pageOptions) };
}

async function tunes(t) {
  const { rig, page } = await openRig(t, [], { permissions: [] });
  const untilDial = async (hz, within = 0) => {
    await until(async () => Math.abs(await rig.ask('f') - hz) <= within, `the rig at ${hz} Hz`);
    await until(async () => Math.round(1000 * await page.inputValue('#dial')) === Number(await rig.ask('f')));
  };
  const clickAt = async audioHz => {
    const { width } = await page.locator('#scope').boundingBox();
    await page.click('#scope', { position: { x: width * audioHz / 3500, y: 100 } });
  };
  await untilDial(14236000);
  await page.focus('#dial');
  await rig.ask('F 14235000');
  await untilDial(14235000);
  await clickAt(1744 + 500);
  await untilDial(14235500, 20);
  await page.fill('#dial', '');
  await page.keyboard.type('7 177\n');
  await untilDial(7177000);
  await page.keyboard.press('Shift+ArrowLeft');
  await untilDial(7176500);
  await rig.ask('M LSB 3000');
  await untilText(page, '#rig-mode', 'LSB');
  await untilText(page, '.notice', 'Check the rig');
  assert.equal((await banners(page)).filter(text => /needs USB/.test(text)).length, 1);
  await clickAt(3500 - 1744 + 500); // Frequency still rises to the right.
  await untilDial(7177000, 20);

  await page.click('#open-settings');
  await page.keyboard.press('Tab');
  await page.keyboard.press('Escape');
  await page.keyboard.press(' ');
  await untilText(page, '.notice', /No microphone.*Allow it/);
  assert(!await rig.keyed());
}

async function keepsASetting(t) {
  const folder = makeFolder(), file = join(folder, '.config/hfvoice/talk.conf'), port = await freePort();
  mkdirSync(join(file, '..'), { recursive: true });
  writeFileSync(file, '# My shack\nptt = vox\ntx-limit = 90\nweb-tokens = tokens\n');
  const options = ['--radio-in', '/dev/zero', ...WEB_HEADSET, ...SILENT_RADIO.slice(2), '--ptt', 'vox'];
  const first = await startStation(t, options, { folder, port });
  const page = await openPage(t, browser, first.url);
  await page.click('#open-settings');
  assert.match(await textOf(page, '.facts'), /vox[^]*1:30/);
  await page.focus('#call');
  await page.keyboard.type('<i>n0 call');
  await page.fill('#level', '-12');
  await page.click('#save');
  await untilText(page, '#settings-news', 'Saved');
  assert.deepEqual(first.events('keyed'), []);
  assert.match(readFileSync(file, 'utf8'), /^# My shack\nptt = vox\ntx-limit = 90\n/);
  await page.click('#close-settings');

  await page.click('#show-log');
  await page.fill('#worked-call', 'G4ABC five');
  await page.keyboard.press('Enter');
  await untilText(page, '.notice', 'Not done');
  assert.equal(await page.inputValue('#worked-call'), 'G4ABC five');
  await page.fill('#worked-call', 'G4ABC 59');

  await first.stop();
  await untilText(page, '.notice.alarm', 'No connection');
  assert(await page.isDisabled('#ptt'));
  assert(await page.isDisabled('#worked button'));
  await page.keyboard.press('Enter');
  await startStation(t, options, { folder, port });
  await untilText(page, '#link', 'Live');
  await page.keyboard.press('Enter');
  await untilText(page, '#log-rows', 'G4ABC');
  assert.equal(await page.inputValue('#worked-call'), '');
  await page.click('#open-settings');
  assert.equal(await textOf(page, '#own-call'), '<I>N0 CALL');
  assert.equal(await page.inputValue('#level'), '-12');
}

/** Passes TCP on, until it is told to keep everything waiting. */
async function startRelay(t, url) {
  const sockets = new Set();
  let stalled = false;
  const server = net.createServer(near => {
    const far = net.connect(url.port, '127.0.0.1');
    for (const [from, to] of [[near, far], [far, near]]) {
      sockets.add(from.setNoDelay().on('data', bytes => to.write(bytes)).on('error', () => {})
        .on('close', () => to.destroy()));
      if (stalled) from.pause();
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.after(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return {
    url: Object.assign(new URL(url), { port: server.address().port }),
    stall(on) {
      stalled = on;
      for (const socket of sockets) socket[on ? 'pause' : 'resume']();
    },
  };
}

async function dropsWhenThePageFails(t) {
  const rig = await startRig(t);
  const station = await startStation(t, [...SILENT_RADIO, ...WEB_HEADSET, ...rig.options]);
  const relay = await startRelay(t, station.url), watcher = await connect(t, station.listenUrl);
  const page = await openPage(t, browser, relay.url);
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Debugger.enable');
  await page.click('#latch');
  const dropsInTime = async (fail, mend) => {
    await holdSpace(page);
    await page.keyboard.up(' ');
    await rig.untilKeyed();
    const keyings = station.events('keyed').length, sinceMs = performance.now();
    await fail();
    await rig.untilUnkeyed();
    const tookMs = performance.now() - sinceMs;
    if (mend) {
      await mend();
      await untilText(page, '#ptt-title', 'Press to talk');
      const seen = watcher.messages.length;
      await until(() => watcher.messages.length > seen + 2);
    }
    assert.equal(station.events('keyed').length, keyings, 'it keyed again');
    console.log(`the PTT dropped after ${Math.round(tookMs)} ms`);
    assert(tookMs < 1500, `${tookMs} ms`);
  };
  const beHidden = hidden => page.evaluate(value => {
    Object.defineProperty(document, 'hidden', { value, configurable: true });
    document.dispatchEvent(new Event('visibilitychange'));
  }, hidden);

  await bestOfThree(() => dropsInTime(() => devtools.send('Debugger.pause'), () => devtools.send('Debugger.resume')));
  assert.equal((await banners(page)).filter(text => /cut off|dropped/.test(text)).length, 1);
  await bestOfThree(() => dropsInTime(() => relay.stall(true), async () => {
    await untilText(page, '#link', 'Offline');
    relay.stall(false);
  }));
  await bestOfThree(() => dropsInTime(() => beHidden(true), () => beHidden(false)));
  await dropsInTime(() => { devtools.send('Page.crash').catch(() => {}); });
}

async function releasesAHeldPtt(t) {
  const { rig, station, page } = await openRig(t, [], { hasTouch: true });
  const watcher = await connect(t, station.listenUrl);
  const devtools = await page.context().newCDPSession(page);
  await page.focus('#theme');
  await page.keyboard.press('Shift+Tab');
  await page.keyboard.press(' ');
  assert.equal(await page.getAttribute('#sound', 'aria-pressed'), 'false');
  assert.deepEqual(station.events('keyed'), []);

  for (const release of [() => page.keyboard.press('Escape'), () => page.evaluate(() => dispatchEvent(new Event('blur')))]) {
    await holdSpace(page);
    await release();
    await page.keyboard.down(' '); // It repeats.
    await untilText(page, '#ptt-title', 'Hold to talk');
    assert(!await rig.keyed());
    await page.keyboard.up(' ');
  }
  const { x, y } = await page.locator('#ptt').boundingBox();
  await devtools.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: [{ x: x + 40, y: y + 40 }] });
  await rig.untilKeyed();
  await devtools.send('Input.dispatchTouchEvent', { type: 'touchCancel', touchPoints: [] });
  await rig.untilUnkeyed();
  await untilText(page, '#ptt-title', 'Hold to talk');
  assert(!watcher.told('state').some(({ activity }) => activity === 'finishing'), 'it sent its backlog first');

  await holdSpace(page);
  rig.kill();
  await page.keyboard.press('Escape');
  await untilText(page, '.notice.alarm', /may still be transmitting.*did not unkey/);
  assert.equal(await page.locator('.notice.alarm').count(), 1);
  await startRig(t, rig.port);
  await untilText(page, '.notice', 'has now unkeyed');
  assert.equal(await page.locator('.notice.alarm').count(), 0);
  assert.deepEqual((await connect(t, station.url)).told('fault'), []);
}

/** A page whose station's states can be overwritten, and which can be told of anything. */
async function openPuppet(t, options) {
  const station = await startStation(t, ['--radio', 'loopback', '--message', SPEECH, ...WEB_HEADSET]);
  const puppet = { state: {}, silent: false };
  const prepare = page => page.routeWebSocket(/./, near => {
    puppet.tell = (event, text) => near.send(JSON.stringify({ event, text }));
    near.connectToServer().onMessage(data => {
      if (typeof data !== 'string') return puppet.silent || near.send(data);
      const message = JSON.parse(data);
      if (message.event === 'warning') return; // A slow machine has dropouts.
      const news = message.event === 'state' ? puppet.state : {};
      near.send(JSON.stringify({ ...message, ...news }));
    });
  });
  return Object.assign(puppet, { page: await openPage(t, browser, station.url, { prepare, ...options }) });
}

async function tellsOfThePresent(t) {
  const puppet = await openPuppet(t), { page } = puppet;
  const untilBanners = (...patterns) => until(async () => {
    const texts = await banners(page);
    return texts.length === patterns.length && patterns.every(pattern => texts.some(text => pattern.test(text)));
  }, patterns.join());

  puppet.tell('fault', 'audio:rig: the sound card was lost');
  puppet.state = { disconnected: true };
  await untilBanners(/device is missing.*card was lost/);
  assert.equal(await textOf(page, '#link'), 'No device');
  assert.equal(await textOf(page, '#radio-level output'), '–');
  assert(await page.isDisabled('#ptt') && await page.isEnabled('#drop'));
  puppet.state = {};
  puppet.tell('limit', 'the time is up');
  await untilBanners(/Cut off/);
  puppet.state = { on_air: true };
  await untilBanners();
  assert.equal(await textOf(page, '#link'), 'Sending');

  puppet.state = { on_air: true, stuck: true };
  puppet.tell('fault', 'the rig did not key: PTT vox failed: no answer');
  puppet.tell('fault', 'THE RIG MAY STILL BE TRANSMITTING: PTT vox did not unkey: no answer');
  await untilBanners(/rig may still/);
  puppet.tell('fault', 'THE SDR MAY STILL BE TRANSMITTING: it did not stop');
  puppet.tell('fault', 'the disk is full');
  await untilBanners(/rig may still/, /SDR MAY STILL/, /disk is full/);
  Object.assign(puppet, { state: {}, silent: true }); // As a station that was restarted would be.
  await untilBanners(/Check that the rig/, /SDR MAY STILL/, /disk is full/);
  await untilText(page, '#link', 'No audio');
}

async function fitsAPhone(t) {
  const puppet = await openPuppet(t, { hasTouch: true }), { page } = puppet;
  for (const [hz, mode] of [[14236000, 'PKTUSB'], [144200000, 'USB']]) {
    puppet.state = { dial_hz: hz, rig_mode: mode };
    await untilText(page, '#rig-mode', new RegExp(`^${mode}$`));
    for (const width of [320, 360, 375, 390]) {
      await page.setViewportSize({ width, height: 664 });
      assert.deepEqual(await page.$$eval('#radio .top, #dial-form, #dial', parts =>
        parts.filter(one => one.scrollWidth > one.clientWidth + 1).map(one => one.id)), [], `${hz} Hz at ${width} px`);
    }
  }
  assert.deepEqual(await page.$$eval('main :is(button, input):enabled', controls => controls.filter(control => {
    control.focus();
    const { x, y, width, height } = control.getBoundingClientRect();
    return width && !control.contains(document.elementFromPoint(x + width / 2, y + height / 2));
  }).map(control => control.id || control.textContent)), [], 'these are covered when they have the focus');
}

async function demonstrates(t) {
  const folder = makeFolder(), file = join(folder, '.config/hfvoice/talk.conf');
  mkdirSync(join(file, '..'), { recursive: true });
  writeFileSync(file, 'no such option\n');
  const demo = run(t, ['demo', '--web', SPEECH], folder);
  const url = new URL((await until(() => demo.lines.join('\n').match(/http:\S+/)))[0]);
  const page = await openPage(t, browser, url, { live: false });
  // Playwright's own calls count as touching the page.
  const devtools = await page.context().newCDPSession(page);
  await until(async () => /The sound is off/.test(
    (await devtools.send('Runtime.evaluate', { expression: 'document.body.innerText' })).result.value));
  await page.click('#link');
  await page.getByText('The sound is off').waitFor({ state: 'detached' });

  await page.getByRole('button', { name: '800' }).click();
  await page.fill('#snr', '4');
  await page.fill('#fading', '0');
  const watcher = await connect(t, url);
  await until(() => watcher.state.path.snr_db === 4 && watcher.state.path.spread_hz === 0);
  await bestOfThree(async () => {
    const heard = page.locator('#heard li'), heardBefore = await heard.count();
    await page.locator('#messages button').first().click();
    await until(async () => await heard.count() > heardBefore, 'the message to come back');
    // At the same peak power, mode 800 has 1.5 dB more than the slider says of mode 2400.
    assert.match(await heard.first().textContent(), /DEMO.*800.*[56] dB/, demo.printed);
  });

  watcher.send({ order: 'save', call: 'VISITOR' });
  await untilText(page, '#own-call', 'VISITOR');
  assert.equal(await demo.stop(), 0);
  assert.equal(readFileSync(file, 'utf8'), 'no such option\n');
  assert.deepEqual(readdirSync(folder), ['.config']);
}

describe('the page', { concurrency: 2 }, () => {
  before(async () => {
    const wav = join(scratch, 'microphone.wav');
    execFileSync('sox', [SPEECH, '-r', '48000', wav, 'pad', '0', '0.1']);
    browser = await launch(wav);
  });
  after(() => browser.close());

  test('makes a contact between two stations, replays it and logs it', inRealTime(makesAContact));
  test('drops the PTT when it freezes, loses the network, is hidden or is killed', inRealTime(dropsWhenThePageFails));
  test('releases a held PTT on Esc, lost focus or a cancelled touch, and follows a stuck rig', inRealTime(releasesAHeldPtt));
  test('gives one banner for a cause, and never looks live when it is deaf', inRealTime(tellsOfThePresent));
  test('fits a phone', inRealTime(fitsAPhone));
  test('tunes the rig, and explains a refused microphone', inRealTime(tunes));
  test('keeps a setting and a typed contact through a restart, and reconnects', inRealTime(keepsASetting));
  test('of the demo explains blocked sound, follows its sliders and leaves no file', inRealTime(demonstrates));
});
