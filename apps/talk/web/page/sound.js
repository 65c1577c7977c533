// The browser's speaker and microphone, and what to tell the operator when it withholds them.
import { button, press } from './dom.js';
import { announce, withdraw } from './notices.js';
/** @import { Hello, Level } from './protocol.js' */

const PEAK_FALL = 0.95, CLIPPING_SHOWN_MS = 1000, AUTOPLAY_PATIENCE_MS = 400;

/** @param {unknown} error */
function explain(error) {
  if (!isSecureContext) return 'A browser gives it only to localhost, or over HTTPS.';
  switch (error instanceof Error ? error.name : '') {
    case 'NotAllowedError':
      return 'The browser was told not to give it to this page. Allow it in the site settings, ' +
        'beside the address, and press again.';
    case 'NotFoundError': return 'This device has none. Plug one in, and press again.';
    case 'NotReadableError': return 'Another program may be using it.';
    default: return String(error);
  }
}

export class Sound {
  /** @type {Promise<{context: AudioContext, speaker: AudioWorkletNode}> | null} */
  #starting = null;
  /** @type {AudioWorkletNode | null} */
  #speaker = null;
  /** @type {Promise<boolean> | null} */
  #opening = null;
  #wanted = false;
  /** @type {boolean | null} Null until the operator has used the button. */
  #chosen = null;
  #peak = 0;
  #clippedMs = -Infinity;
  #on;
  hasMicrophone = false;

  /**
   * @param {{wanted: (on: boolean) => void, speech: (packet: ArrayBuffer) => void,
   *          microphoneLost: () => void}} on
   */
  constructor(on) {
    this.#on = on;
    button('#sound').onclick = () => this.#want(this.#chosen = !this.#wanted);
  }

  /** @param {Hello} hello */
  greet(hello) {
    button('#sound').hidden = false;
    // Beside the station's own speaker, the page would be an echo.
    this.#want(this.#chosen ?? (hello.web_speaker || !hello.operator));
  }

  /** @param {boolean} wanted */
  #want(wanted) {
    press(button('#sound'), this.#wanted = wanted);
    this.#on.wanted(wanted);
    if (!wanted) return withdraw('sound');
    this.#start().then(({ context }) => {
      setTimeout(() => this.#tellIfBlocked(context), AUTOPLAY_PATIENCE_MS);
    }, error => announce('sound', { kind: 'warning', title: 'No sound.', text: String(error) }));
  }

  #start() {
    return this.#starting ??= (async () => {
      const context = new AudioContext({ latencyHint: 'interactive' });
      context.onstatechange = () => this.#tellIfBlocked(context);
      // Not sooner: the banner's going would move the page under the pointer.
      for (const gesture of ['click', 'keydown']) addEventListener(gesture, () => context.resume(), true);
      await context.audioWorklet.addModule('worklets.js');
      const speaker = new AudioWorkletNode(context, 'speaker', { numberOfInputs: 0, outputChannelCount: [1] });
      speaker.connect(context.destination);
      this.#speaker = speaker;
      return { context, speaker };
    })();
  }

  /** @param {AudioContext} context */
  #tellIfBlocked(context) {
    if (context.state === 'running' || !this.#wanted) return withdraw('sound');
    announce('sound', {
      kind: 'hint', title: 'The sound is off.',
      text: 'The browser plays nothing until you have touched the page.',
      action: { label: 'Turn it on', run: () => context.resume() },
    });
  }

  /** @param {ArrayBuffer} packet */
  play(packet) {
    if (this.#speaker?.context.state === 'running') this.#speaker.port.postMessage(packet, [packet]);
  }

  /** @returns {Promise<boolean>} If false, the page has said why. */
  openMicrophone() {
    return this.#opening ??= this.#open().then(() => {
      withdraw('microphone');
      return this.hasMicrophone = true;
    }, error => {
      announce('microphone', { kind: 'warning', title: 'No microphone.', text: explain(error) });
      this.#opening = null;
      return false;
    });
  }

  async #open() {
    // The station has its own level control and noise suppression, made for its vocoders.
    const stream = await navigator.mediaDevices.getUserMedia({
      audio: { channelCount: 1, autoGainControl: false, noiseSuppression: false, echoCancellation: false },
    });
    const { context } = await this.#start();
    await context.resume();
    const source = context.createMediaStreamSource(stream);
    const microphone = new AudioWorkletNode(context, 'microphone',
      { numberOfOutputs: 0, channelCount: 1, channelCountMode: 'explicit' });
    microphone.port.onmessage = (/** @type {MessageEvent<{packet: ArrayBuffer, peak: number}>} */ { data }) => {
      this.#peak = Math.max(data.peak, this.#peak * PEAK_FALL);
      if (data.peak >= 0.99) this.#clippedMs = performance.now();
      this.#on.speech(data.packet);
    };
    source.connect(microphone);
    const [track] = stream.getAudioTracks();
    track.onmute = () => this.#on.microphoneLost(); // A phone call has taken it, for one.
    track.onended = () => {
      source.disconnect();
      this.hasMicrophone = false;
      this.#opening = null;
      this.#on.microphoneLost();
      announce('microphone', {
        kind: 'warning', title: 'The microphone has gone.', text: 'Press the PTT to ask for it again.',
      });
    };
  }

  /** @returns {Level | null} The station hears this microphone only while it is keyed. */
  get microphoneLevel() {
    if (!this.hasMicrophone) return null;
    return {
      dbfs: 20 * Math.log10(this.#peak + 1e-6),
      clipping: performance.now() - this.#clippedMs < CLIPPING_SHOWN_MS,
    };
  }
}
