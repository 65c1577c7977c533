// The archive's index.html, opened from the disk in Chromium.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { appendFileSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { launch, openPage, textOf, untilText } from './browser.js';
import { HFVOICE, makeFolder } from './station.js';

const SPEECH = '/usr/share/codec2/wav/hts1a.wav', ODD_CALL = '<B>&AMP;"X', ODD_NAME = '</script><img src=x>';
const folder = makeFolder(), heard = join(folder, 'heard');
const hfvoice = (...words) => execFileSync(HFVOICE, words, { cwd: folder, stdio: 'pipe' });
const RECORDINGS = [['20250314T183000Z_6712000_usb.wav', '2400', 'ZULU'], ['20250314T203000Z_8992000_usb.wav', '800', ODD_CALL],
  ['20250314T193000Z_6712000_usb.wav', '800', 'ALFA']];
for (const [name, mode, call] of RECORDINGS) hfvoice('tx', '--mode', mode, '--call', call, '--out-rate', '8k', SPEECH, name);
const decode = () => hfvoice('rx', '--resume', '--out-dir', 'heard', ...RECORDINGS.map(([name]) => name));
decode();

const browser = await launch(SPEECH);
after(() => browser.close());
const open = t => openPage(t, browser, pathToFileURL(join(heard, 'index.html')), { live: false, viewport: { width: 1100, height: 780 } });
const calls = page => page.locator('td.call').allInnerTexts();

test('rows are sorted, filtered, picked on the timeline, played and plotted', async t => {
  rmSync(join(heard, 'signals/20250314T183000Z_6712000Hz_usb.wav'));
  const page = await open(t);
  assert.deepEqual(await calls(page), [ODD_CALL, 'ALFA', 'ZULU']);
  assert.equal(await textOf(page, '#who'), ODD_CALL);
  await page.click('th.call button');
  await page.click('th.call button');
  assert.deepEqual(await calls(page), ['ZULU', 'ALFA', ODD_CALL]);
  await page.selectOption('#dial', { label: '6712.0 kHz' });
  await page.click('#modes [data-mode="800"]');
  assert.deepEqual(await calls(page), ['ALFA']);
  await page.click('#show-all');

  const { x, y, width } = await page.locator('#chart').boundingBox();
  await page.mouse.click(x + width - 10, y + 15);
  assert.equal(await textOf(page, '#who'), ODD_CALL);
  await page.mouse.move(x + 10, y + 50);
  await page.mouse.down();
  await page.mouse.move(x + width / 3, y + 50);
  await page.mouse.up();
  assert.deepEqual(await calls(page), ['ZULU']);

  await page.locator('#list').press(' ');
  await page.waitForFunction(() => document.querySelector('audio').played.length > 0 && document.querySelector('#plot').naturalWidth > 0);
  assert.equal(await page.locator('audio').evaluate(audio => Math.round(audio.duration)), 3);
  await page.click('#signal');
  await untilText(page, '#silent', 'dropped');
});

test('of 10,000 rows only those in sight are drawn, and any can be found', async t => {
  const table = join(heard, 'index.csv'), row = readFileSync(table, 'utf8').split('\n')[1];
  const rows = Array.from({ length: 9997 }, (_, i) => row.replace('ZULU', `NR${i}X`).replace(RECORDINGS[0][0], ODD_NAME));
  appendFileSync(table, `${rows.join('\n')}\n`);
  decode();
  const page = await open(t);
  assert.match(await textOf(page, '#totals'), /10,000/);
  assert(await page.locator('tbody tr').count() < 100);
  await page.locator('#list').evaluate(list => list.scrollTo(0, list.scrollHeight));
  await untilText(page, 'td.call', 'ZULU');
  await page.fill('#words', 'nr7777x');
  assert.deepEqual(await calls(page), ['NR7777X']);
  assert((await textOf(page, '#facts')).includes(ODD_NAME));
  assert.equal(await page.locator('img').count(), 1);
});
