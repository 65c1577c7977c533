// Real stations and rigs for the tests, in a folder of their own, on free loopback ports.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import net from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import WebSocket from 'ws';

export const HFVOICE = process.env.HFVOICE ?? new URL('../../build/hfvoice', import.meta.url).pathname;
export const SILENT_RADIO = ['--radio-in', '/dev/zero', '--in-format', 's16', '--in-rate', '8k',
  '--radio-out', '/dev/null', '--out-format', 's16', '--out-rate', '8k'];
export const WEB_HEADSET = ['--mic', 'web', '--speaker', 'web'];
export const PATIENCE_MS = 30000;

const children = new Set(), folders = [];
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  for (const folder of folders) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});
process.on('SIGTERM', () => process.exit(1));

export function makeFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'hfvoice-web-')));
  return folders.at(-1);
}

/** Gives the condition's first true value. */
export async function until(condition, what) {
  const deadline = performance.now() + PATIENCE_MS;
  for (;;) {
    const value = await condition();
    if (value) return value;
    assert(performance.now() < deadline, `waited in vain for ${what ?? condition}`);
    await sleep(20);
  }
}

function isStarved() {
  const trialMs = 500, sinceMs = performance.now(), before = process.cpuUsage();
  while (performance.now() - sinceMs < trialMs) continue;
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000 < trialMs / 2;
}

/** As in tests/live, a failure counts unless a thread gets under half a processor. */
export function inRealTime(body) {
  return t => body(t).catch(error => {
    if (!error.starved && !isStarved()) throw error;
    t.skip(`the machine is overloaded: ${error.message.split('\n')[0]}`);
  });
}

/** A busy machine can spoil what happens in real time, so one good try in three will do. */
export async function bestOfThree(attempt) {
  for (let left = 2; ; left--) {
    try {
      return await attempt();
    } catch (error) {
      error.starved = isStarved();
      if (left === 0 || error.starved) throw error;
      console.log(`trying again after: ${error.message}`);
    }
  }
}

function start(command, words, options) {
  const child = spawn(command, words, options);
  children.add(child);
  child.on('exit', () => children.delete(child));
  return child;
}

export async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise(resolve => server.close(resolve));
  return port;
}

export async function startRig(t, port) {
  port ??= await freePort();
  const daemon = start('rigctld', ['-m', '1', '-P', 'RIG', '-T', '127.0.0.1', '-t', port], { stdio: 'ignore' });
  const socket = await until(() => new Promise(resolve => {
    const trial = net.connect(port, '127.0.0.1', () => resolve(trial)).on('error', () => resolve(null));
  }), 'rigctld');
  const lines = createInterface({ input: socket }).on('error', () => {})[Symbol.asyncIterator]();
  const ask = async line => {
    socket.write(`${line}\n`);
    return (await lines.next()).value;
  };
  const kill = () => {
    socket.destroy();
    daemon.kill('SIGKILL');
  };
  t.after(kill);
  await ask('F 14236000');
  await ask('M USB 3000');
  const keyed = async () => await ask('t') !== '0';
  return {
    ask, keyed, kill, port,
    options: ['--ptt', `rigctld:127.0.0.1:${port}`],
    untilKeyed: () => until(keyed, 'the rig to key'),
    untilUnkeyed: () => until(async () => !await keyed(), 'the rig to unkey'),
  };
}

/** Starts any command, with `folder` as its home, and stops it when the test ends. */
export function run(t, words, folder = makeFolder()) {
  const { PATH, ASAN_OPTIONS, LSAN_OPTIONS } = process.env;
  const env = { PATH, ASAN_OPTIONS, LSAN_OPTIONS, HOME: folder, TMPDIR: folder, PULSE_SERVER: 'unix:none' };
  const child = start(HFVOICE, words, { cwd: folder, env });
  const ended = once(child, 'exit');
  const self = {
    child, folder, printed: '', lines: [],
    stop() {
      child.kill('SIGINT');
      return ended.then(([status]) => status);
    },
  };
  child.stderr.on('data', text => { self.printed += text; });
  createInterface({ input: child.stdout }).on('line', line => self.lines.push(line));
  t.after(async () => assert.notEqual(await self.stop(), null, `it crashed: ${self.printed}`));
  return self;
}

export async function startStation(t, options, { folder, port = 0 } = {}) {
  const station = run(t, ['talk', '--json', '--web', String(port), ...options], folder);
  station.events = name => station.lines.map(line => JSON.parse(line)).filter(({ event }) => event === name);
  const ready = await until(() => {
    assert.equal(station.child.exitCode, null, station.printed);
    return station.events('ready')[0];
  });
  return Object.assign(station, { url: new URL(ready.web), listenUrl: new URL(ready.web_listen) });
}

/** A client that is not a browser. It fails with the HTTP status if it is refused. */
export function connect(t, url, options = {}) {
  const socket = new WebSocket(`${url.origin.replace('http', 'ws')}/ws${url.search}`, { origin: url.origin, ...options });
  t.after(() => socket.terminate());
  const client = {
    socket, messages: [], binaries: [], holding: false, state: null,
    closed: new Promise(resolve => socket.on('close', resolve)),
    send: order => socket.send(JSON.stringify(order)),
    told: name => client.messages.filter(({ event }) => event === name),
    async refusal(order) {
      const before = client.told('refused').length;
      client.send(order);
      return (await until(() => client.told('refused')[before], `a refusal of ${order.order}`)).text;
    },
    key() {
      client.holding = true;
      client.send({ order: 'key', beat: client.state.beat });
    },
  };
  return new Promise((resolve, reject) => {
    socket.on('error', reject);
    socket.on('message', (data, binary) => {
      if (binary) return client.binaries.push(data);
      const message = JSON.parse(data);
      client.messages.push(message);
      if (message.event !== 'state') return;
      client.state = message;
      client.stateMs = performance.now();
      if (client.holding) client.send({ order: 'hold', beat: message.beat });
      resolve(client);
    });
  });
}
