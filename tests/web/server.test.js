// What the station refuses, seen from a client that is not bound by a browser's rules.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { closeSync, constants, existsSync, openSync, readFileSync, readSync, writeSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { HFVOICE, SILENT_RADIO, WEB_HEADSET, bestOfThree, connect, inRealTime, makeFolder, run, startRig,
  startStation, until } from './station.js';

const LOOPBACK = ['--radio', 'loopback', ...WEB_HEADSET];

function get(url, path, options = {}) {
  return new Promise((resolve, reject) => {
    (url.protocol === 'https:' ? https : http).get(new URL(path, url), { agent: false, ...options }, response => {
      let body = '';
      response.on('data', text => { body += text; });
      response.on('end', () => resolve({ status: response.statusCode, headers: response.headers, body }));
    }).on('error', reject);
  });
}

async function keyedStation(t, options = []) {
  const rig = await startRig(t);
  const station = await startStation(t, [...SILENT_RADIO, ...WEB_HEADSET, ...rig.options, ...options]);
  const client = await connect(t, station.url);
  client.key();
  await rig.untilKeyed();
  return { rig, station, client };
}

async function needsTokenHostAndOrigin(t) {
  const { url, listenUrl } = await startStation(t, LOOPBACK);
  assert.equal(url.hostname, '127.0.0.1');
  const { status, headers } = await get(url, '/');
  assert.equal(status, 200);
  assert.match(headers['content-security-policy'], /default-src 'none'.*frame-ancestors 'none'/);
  assert.doesNotMatch(headers['content-security-policy'], /unsafe|\*/);
  assert.equal((await get(url, '/', { method: 'HEAD' })).headers['referrer-policy'], 'no-referrer');

  const token = url.searchParams.get('token');
  for (const search of ['', '?token=', `?token=${token.slice(1)}`, `?token=${token}0`, `?token=${'0'.repeat(32)}`]) {
    await assert.rejects(connect(t, new URL(`/${search}`, url)), /403/, search);
    assert.equal((await get(url, `/log.adi${search}`)).status, 403);
  }
  for (const origin of [undefined, 'null', 'http://a.example', 'http://127.0.0.1:1', `https://${url.host}`])
    await assert.rejects(connect(t, url, { origin }), /403/, origin);
  const host = `a.example:${url.port}`;
  await assert.rejects(connect(t, url, { origin: `http://${host}`, headers: { host } }), /403/);
  assert.equal((await get(url, '/', { headers: { host } })).status, 403);

  assert.equal((await get(url, `/log.adi${listenUrl.search}`)).status, 403);
  assert.equal((await get(url, `/main.c${url.search}`)).status, 404);
  assert.equal((await get(url, `/${url.search}`, { method: 'POST' })).status, 405);
  assert.match((await get(url, `/log.adi${url.search}`)).body, /<EOH>/i);
}

async function secondTokenOnlyListens(t) {
  const station = await startStation(t, [...LOOPBACK, '--monitor', '--snr', '10']);
  const client = await connect(t, station.listenUrl);
  const { beat } = client.state;
  for (const order of [{ order: 'key', beat }, { order: 'test', beat }, { order: 'drop' },
    { order: 'mode', mode: '800' }, { order: 'tune', dial_hz: 7e6 }, { order: 'save', call: 'A1A' }])
    assert.match(await client.refusal(order), /only listen/);
  client.send({ order: 'sound', on: true });
  await until(() => [1, 2].every(kind => client.binaries.some(bytes => bytes[0] === kind)));
  assert.deepEqual([...station.events('keyed'), ...client.told('settings')], []);
}

async function keepsTokensOutOfTheLog(t) {
  for (const format of [[], ['--json']]) {
    const station = run(t, ['talk', '--web', '0', '--log', 'log', ...format, ...LOOPBACK]);
    const tokens = await until(() => station.printed.match(/(?<=token=)\w+/g)?.length === 2 &&
      station.printed.match(/(?<=token=)\w+/g));
    await station.stop();
    const log = readFileSync(join(station.folder, 'log'), 'utf8');
    assert.match(log, /ready/);
    for (const token of tokens) assert(!log.includes(token));
  }
}

async function staleBeatsDoNothing(t) {
  const { rig, station, client } = await keyedStation(t);
  const other = await connect(t, station.url);
  assert.match(await other.refusal({ order: 'key', beat: other.state.beat }), /another|someone/i);
  other.send({ order: 'drop', own: true });
  assert.match(await other.refusal({ order: 'save', call: 'A1A' }), /while transmitting/);
  const heard = other.messages.length;
  await until(() => other.messages.length > heard + 1);
  assert(await rig.keyed());

  const { beat } = client.state, sinceMs = performance.now();
  client.holding = false;
  const echoing = setInterval(() => client.send({ order: 'hold', beat }), 100);
  await rig.untilUnkeyed().finally(() => clearInterval(echoing));
  assert(performance.now() - sinceMs < 1500);
  assert.match(await client.refusal({ order: 'key', beat }), /too late/);
  assert.match(await client.refusal({ order: 'key', beat: 'guess' }), /too late/);
  client.holding = true;
  const seen = client.messages.length;
  await until(() => client.messages.length > seen + 3);
  assert.equal(station.events('keyed').length, 1);
}

async function dropsWhileTheDeskHangs(t) {
  const { rig, station, client } = await keyedStation(t, ['--logbook', 'log']);
  // A full pipe in the log's place stands for a disk that has hung.
  execFileSync('mkfifo', ['log'], { cwd: station.folder });
  const pipe = openSync(join(station.folder, 'log'), constants.O_RDWR | constants.O_NONBLOCK);
  t.after(() => closeSync(pipe));
  const filling = Buffer.alloc(1 << 20);
  writeSync(pipe, filling);
  client.send({ order: 'log', call: 'A1A' });
  try {
    await rig.untilUnkeyed();
    const silenceMs = performance.now() - client.stateMs;
    assert(silenceMs > 500 && silenceMs < 1500, `${silenceMs} ms`);
  } finally {
    readSync(pipe, filling);
  }
}

async function savesOnlyWhatExists(t) {
  const station = await startStation(t, LOOPBACK);
  const client = await connect(t, station.url);
  for (const name of ['notes.wav', 'audio:no such card', 'soapy:driver=none', '-'])
    for (const role of ['mic', 'speaker', 'radio'])
      assert.match(await client.refusal({ order: 'save', [role]: name }), /not one of/);
  assert.match(await client.refusal({ order: 'save', call: 'ÄÖ' }), /call sign/);
  assert.match(await client.refusal({ order: 'save', 'tx-limit': 9999 }), /does not take/);
  assert.match(await client.refusal({ order: 'mode', mode: 'fm' }), /no such mode/);
  assert(!existsSync(join(station.folder, '.config')));
}

async function savesAroundAReception(t) {
  const signal = execFileSync(HFVOICE, ['tx', '/usr/share/codec2/wav/morig.wav', '-', '--out-format', 's16',
    '--out-rate', '8k'], { stdio: 'pipe' });
  const folder = makeFolder();
  execFileSync('mkfifo', ['radio'], { cwd: folder });
  // The reception is cut short of its end, and so lasts until the pipe is closed.
  const radio = openSync(join(folder, 'radio'), 'r+');
  writeSync(radio, signal.subarray(0, 40000));
  const station = await startStation(t, ['--radio-in', 'radio', ...SILENT_RADIO.slice(2), '--ptt', 'vox',
    '--level', '-6', ...WEB_HEADSET], { folder });
  const client = await connect(t, station.url);
  await until(() => client.state.receiving);
  assert.match(await client.refusal({ order: 'save', level_dbfs: -9 }), /being heard/);
  client.send({ order: 'save', level_dbfs: -6, mic_gain_db: 1 });
  await until(() => client.told('saved').length);
  closeSync(radio);
  await until(() => !client.state.receiving);
  assert.deepEqual(station.events('reconnected'), []);

  const { snr_db: snrDb } = client.state.talker;
  assert(snrDb > 10);
  client.send({ order: 'save', level_dbfs: -9 });
  await until(() => client.told('saved').length === 2);
  const seen = client.told('state').length;
  await until(() => client.told('state').length > seen + 2);
  assert.equal(client.state.talker.snr_db, snrDb);
}

async function holdsItsLimits(t) {
  const { rig, station, client } = await keyedStation(t);
  const wordy = await connect(t, station.listenUrl), hasty = await connect(t, station.listenUrl);
  wordy.socket.send(' '.repeat(2049));
  for (let i = 0; i < 1000; i++) hasty.socket.send(Buffer.alloc(640));
  assert.equal(await wordy.closed, 1009);
  assert([1008, 1006].includes(await hasty.closed)); // Its unread flood can turn the close into a reset.

  const deaf = await Promise.all(Array.from({ length: 12 }, () => connect(t, station.listenUrl)));
  for (const one of deaf) one.socket.pause();
  await assert.rejects(connect(t, station.listenUrl), /503/);
  const idle = Array.from({ length: 100 }, () => net.connect(station.url.port, '127.0.0.1').on('error', () => {}));
  t.after(() => idle.forEach(socket => socket.destroy()));
  await until(() => idle.every(socket => !socket.connecting));
  const [operator] = await Promise.all([1, 2, 3].map(() => connect(t, station.url)));
  await assert.rejects(connect(t, station.url), /503/);

  assert(await rig.keyed());
  assert.equal(client.told('released').length, 0);
  operator.send({ order: 'drop' });
  await rig.untilUnkeyed();
}

async function outlivesBadRequests(t) {
  const station = await startStation(t, LOOPBACK), { host, port, origin, search } = station.url;
  const head = `HTTP/1.1\r\nHost: ${host}\r\n`;
  const upgrade = `GET /ws${search} ${head}Origin: ${origin}\r\nConnection: Upgrade\r\nUpgrade: `;
  const websocket = `${upgrade}websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: ${'A'.repeat(22)}==\r\n\r\n`;
  await Promise.all(['\0\xff\r\n\r\n', 'GET / HTTP/1.1\r\n\r\n', `GET /${'a'.repeat(70000)} ${head}\r\n`,
    `GET /../%00?token=${'%ff'.repeat(500)} ${head}\r\n`, `GET /ptt.js ${head}\r\n`.repeat(200),
    `GET /log.adi${search} ${head}Content-Length: 9\r\n\r\nshort`, `${upgrade}h2c\r\n\r\n`,
    `${upgrade}websocket\r\n\r\n`, `${websocket}\x81\xff${'\x7f'.repeat(40)}`, `${websocket}\x81\x80abcd\x88`,
  ].map(request => new Promise(resolve => {
    net.connect(port, '127.0.0.1').on('error', () => {}).on('close', resolve).resume().end(request, 'latin1');
  })));
  await connect(t, station.url);
  assert.equal(await station.stop(), 0, station.printed);
}

async function servesTls(t) {
  const folder = makeFolder();
  execFileSync('openssl', ['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes',
    '-subj', '/CN=shack', '-addext', 'subjectAltName=IP:127.0.0.1,DNS:shack.example',
    '-keyout', 'key.pem', '-out', 'cert.pem'], { cwd: folder, stdio: 'ignore' });
  const { url } = await startStation(t, [...LOOPBACK, '--web-cert', 'cert.pem', '--web-key', 'key.pem'], { folder });
  const ca = readFileSync(join(folder, 'cert.pem'));
  assert.equal(url.protocol, 'https:');
  assert.equal((await get(url, '/', { ca, headers: { host: 'shack.example' } })).status, 200);
  await connect(t, url, { ca });
  await assert.rejects(get(new URL(`http://${url.host}`), '/'));
}

describe('the server', { concurrency: 4 }, () => {
  test('needs the token, its own Host and its own Origin', needsTokenHostAndOrigin);
  test('lets the second token only listen', secondTokenOnlyListens);
  test('keeps tokens out of --log', keepsTokensOutOfTheLog);
  test('keys for one client, and not on old beats', inRealTime(t => bestOfThree(() => staleBeatsDoNothing(t))));
  test('drops the PTT even if the desk hangs', inRealTime(t => bestOfThree(() => dropsWhileTheDeskHangs(t))));
  test('saves only devices that exist', savesOnlyWhatExists);
  test('saves nothing that would split a reception', savesAroundAReception);
  test('holds its limits without troubling a transmission', inRealTime(t => bestOfThree(() => holdsItsLimits(t))));
  test('outlives requests that are not well formed', outlivesBadRequests);
  test("serves TLS with the user's certificate", servesTls);
});
