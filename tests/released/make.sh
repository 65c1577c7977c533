#!/bin/bash
# How stored/ was written. Usage: make.sh HFVOICE, with the command of release 0.1.0.
set -euo pipefail
hfvoice=$(realpath "$1")
cd "$(dirname "$0")/stored"
sox -t ul -r 8000 -c 1 ../../../apps/demo/sentence.ulaw -b 16 speech.wav trim 0 1.35

for mode in 2400 800; do
    "$hfvoice" tx --mode $mode --call "OLD$mode" --out-rate 8k speech.wav "signal-$mode.wav"
    "$hfvoice" rx --json "signal-$mode.wav" --frames "heard-$mode.bits" --log "events-$mode.jsonl"
done
"$hfvoice" rx signal-2400.wav --soft soft.txt

for codec in lpc10 lpc800 apc cvsd16 cvsd32 ulaw; do
    "$hfvoice" encode --codec $codec speech.wav "speech.$codec"
    "$hfvoice" decode --codec $codec "speech.$codec" "decoded-$codec.wav"
done

stream=(--frame-rate 100 --word-bits 12 --frame-words 40 --sync FAF320 --words 1:31:2)
"$hfvoice" irig insert "${stream[@]}" speech.wav telemetry.pcm
"$hfvoice" irig extract "${stream[@]}" telemetry.pcm decoded-irig.wav

"$hfvoice" sim --mode 2400,800 --profile poor --snr 3,9 --seconds 2 --over 1 --restart --out-dir sweep
rm speech.wav
find sweep -type f ! -name sweep.log ! -name results.csv -delete
