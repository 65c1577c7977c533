// What the station sends. Its orders are listed in docs/browser.md.

/**
 * @typedef {object} Mode
 * @property {string} name
 * @property {number} center_hz Of its signal, in the radio's audio.
 * @property {number} width_hz
 *
 * @typedef {object} Hello
 * @property {'hello'} event
 * @property {number} client
 * @property {boolean} operator False for the token that only listens.
 * @property {boolean} sends Whether the station has a transmitter.
 * @property {boolean} simulated Its radio is a loopback, and it keys no rig.
 * @property {boolean} web_mic
 * @property {boolean} web_speaker
 * @property {string | null} call
 * @property {number | null} limit_s
 * @property {Mode[]} modes
 * @property {{name: string}[]} messages The keyer's.
 * @property {number} top_hz Of the waterfall.
 *
 * @typedef {object} Level
 * @property {number} dbfs
 * @property {boolean} clipping
 *
 * @typedef {object} Talker
 * @property {string | null} call
 * @property {string | null} mode
 * @property {number | null} snr_db
 * @property {string | null} why It gives no speech.
 * @property {number} offset_hz
 * @property {number} doubt The share of its frames that are lost or probably spoilt.
 *
 * @typedef {object} Path
 * @property {number | null} snr_db
 * @property {number} spread_hz
 * @property {boolean} parrot
 *
 * @typedef {object} State
 * @property {'state'} event
 * @property {string} beat
 * @property {number} time_s On the station's steady clock.
 * @property {number} clients
 * @property {number} holder The client that is transmitting, or 0.
 * @property {'idle' | 'talking' | 'testing' | 'playing' | 'finishing' | 'identifying'} activity
 * @property {boolean} on_air
 * @property {boolean} stuck The rig has yet to confirm an unkey that failed.
 * @property {boolean} was_stuck At any time since the station started.
 * @property {boolean} disconnected A lost sound card or SDR is awaited.
 * @property {{sent: number, count: number} | null} keyer While a message is sent or repeated.
 * @property {number} on_air_s
 * @property {string} mode
 * @property {Level} mic
 * @property {Level} radio
 * @property {boolean} receiving
 * @property {Talker | null} talker The latest.
 * @property {boolean} hears_band
 * @property {number} replaying An entry's `replay`, or 0.
 * @property {number | null} dial_hz
 * @property {boolean} lower_sideband
 * @property {string | null} rig_mode
 * @property {boolean} tunable
 * @property {string | null} advice How the rig's mode or filter spoils the signal.
 * @property {Path | null} path Only where it is simulated.
 *
 * @typedef {object} Entry
 * @property {string} utc
 * @property {string | null} call
 * @property {'heard' | 'sent' | 'worked'} kind
 * @property {number | null} dial_hz
 * @property {string | null} mode
 * @property {number | null} snr_db
 * @property {number | null} replay The number to replay it by.
 *
 * @typedef {{chosen: string, choices: {name: string}[]}} Device
 *
 * @typedef {object} Settings
 * @property {'settings'} event
 * @property {string | null} call
 * @property {Device} radio
 * @property {Device} mic
 * @property {Device} speaker
 * @property {number} level_dbfs
 * @property {number} mic_gain_db
 * @property {number} speaker_gain_db
 * @property {string | null} ptt
 * @property {number | null} limit_s
 * @property {{low_hz: number, high_hz: number}[]} bands
 *
 * @typedef {{event: 'log', entries: Entry[]}} Log
 * @typedef {{event: 'logged', text: string}} Logged The `call` of a `log` order that was obeyed.
 * @typedef {{event: 'released', beat: string}} Released
 * @typedef {{event: 'warning' | 'fault' | 'limit' | 'refused' | 'saved', text: string}} Told
 * @typedef {Hello | State | Settings | Log | Logged | Released | Told} Message
 * @typedef {{order: string} & Record<string, string | number | boolean>} Order
 * @typedef {(order: Order) => void} Send
 */

/** The first byte of a binary message. */
export const SPECTRUM = 1, SPEECH = 2;
export const SPECTRA_A_SECOND = 25;
/** Speech goes both ways as 16-bit little-endian samples, 20 ms at a time. */
export const SPEECH_RATE_HZ = 16000, PACKET_SAMPLES = 320;
