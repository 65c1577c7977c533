#!/usr/bin/python3
"""Plots intelligibility against SNR on a poor path, for each mode.

usage: curve.py SPEECH.wav [PLOT.png]    The speech is 16-bit mono, at 8 or 16 kHz.
"""

import sys
import wave

import matplotlib.pyplot as plt
import numpy as np

import hfvoice

if len(sys.argv) not in (2, 3):
    sys.exit(__doc__)
with wave.open(sys.argv[1]) as file:
    rate_hz = file.getframerate()
    if (file.getnchannels(), file.getsampwidth()) != (1, 2) or rate_hz not in (8000, 16000):
        sys.exit(__doc__)
    speech = np.frombuffer(file.readframes(file.getnframes()), "<i2")

snrs_db = range(-6, 13, 3)
for mode in ("2400", "800", "neural"):
    signal = hfvoice.transmit(speech, mode=mode, speech_rate_hz=rate_hz)
    scores = []
    for snr_db in snrs_db:
        faded = hfvoice.channel(signal, profile="poor", snr_db=snr_db)
        overs = hfvoice.receive(faded, speech_rate_hz=rate_hz)
        heard = max((over.speech for over in overs), key=len, default=np.empty(0, np.float32))
        try:
            scores.append(hfvoice.score(speech, heard, rate_hz=rate_hz).stoi)
        except ValueError:  # Next to nothing was heard.
            scores.append(0)
    plt.plot(snrs_db, scores, "o-", label=mode)

plt.xlabel("SNR in 3 kHz (dB)")
plt.ylabel("STOI")
plt.legend(title="Mode")
plt.savefig(sys.argv[2] if len(sys.argv) == 3 else "curve.png")
