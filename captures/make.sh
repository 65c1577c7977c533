#!/bin/bash
# Makes the simulated captures again. Needs hfvoice on the PATH, and sox.
set -euo pipefail
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

sox -t ul -r 8000 -c 1 ../apps/demo/sentence.ulaw -b 16 -e signed "$work/speech.wav" trim 0 3.2
hfvoice encode --codec lpc10 "$work/speech.wav" sent-2400.bits
hfvoice encode --codec lpc800 "$work/speech.wav" sent-800.bits
# Hashes stand in for encrypted traffic.
for frame in $(seq 100); do
    hash=$((16#$(echo "$frame" | sha256sum | cut -c1-14)))
    for bit in $(seq 54); do printf %d $((hash >> bit & 1)); done
    echo
done >sent-opaque.bits

# send OUT SECONDS_BEFORE OPTIONS_OF_TX...
send() {
    hfvoice tx "${@:3}" "$work/bare.wav"
    sox -D "$work/bare.wav" "$work/$1" pad "$2" 0.3
}

send 2400.wav 0.5 --out-rate 8k --call N0CALL sent-2400.bits
hfvoice channel --snr 10 --offset 85 --drift 1 --clock-ppm 150 --passband 300:2900 \
    "$work/2400.wav" simulated-2400-mistuned.wav

send 800.wav 0.5 --out-rate 8k --mode 800 --call N0CALL sent-800.bits
hfvoice channel --snr 10 --profile poor --offset -40 --crashes 1 --carrier 1300 --carrier-db -3 \
    "$work/800.wav" simulated-800-poor.wav

hfvoice channel --snr 10 --profile moderate --invert --offset 20 "$work/800.wav" "$work/whole.wav"
sox -D "$work/whole.wav" simulated-800-late-inverted.wav trim 2.5

send opaque.wav 0.5 --out-rate 8k --control 9 --mi 0123456789abcdef0123456789a sent-opaque.bits
hfvoice channel --snr 15 --clip-at 3 --swing 10 --swing-period 2 "$work/opaque.wav" simulated-opaque.wav

iq=(--out-format iq-wav --out-rate 12k --center 7.175M)
send upper.wav 0.3 "${iq[@]}" --freq 7.177M --call UPPER sent-2400.bits
send lower.wav 1.0 "${iq[@]}" --freq 7.1735M --sideband lsb --mode 800 --call LOWER sent-800.bits
sox -D -m "$work/upper.wav" "$work/lower.wav" "$work/both.wav"
hfvoice channel --in-channel iq --snr 15 --carrier 500 --carrier-db 6 "$work/both.wav" \
    simulated-two-stations_7.175M_12k.cu8
