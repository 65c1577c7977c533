#!/bin/bash
# Prints the speech scores of docs/codecs.md: the mean STOI over a folder of 8 kHz WAV files.
# usage: converter_scores.sh BUILD_DIR SPEECH_DIR
set -euo pipefail

if [[ $# -ne 2 ]]; then
    echo "usage: $0 BUILD_DIR SPEECH_DIR" >&2
    exit 2
fi
build=$1 speech=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Each takes a coder, IN and OUT. A coder is sox, or the value of --codec with any options.
encode() {
    local options
    read -ra options <<<"$1"
    if [[ $1 == sox ]]; then
        sox -V1 -D "$2" -t cvsd "$3"
    else
        "$build/hfvoice" encode --codec "${options[@]}" "$2" "$3"
    fi
}

decode() {
    local options
    read -ra options <<<"$1"
    if [[ $1 == sox ]]; then
        sox -V1 -D -t cvsd -r 8000 "$2" -b 16 "$3"
    else
        "$build/hfvoice" decode --codec "${options[@]}" "$2" "$3"
    fi
}

# score ENCODER DECODER [GAIN_DB]
score() {
    local clip gain_db=${3:-0}
    mkdir -p "$work/heard"
    for clip in "$speech"/*.wav; do
        sox -V1 -D "$clip" "$work/spoken.wav" gain "$gain_db"
        encode "$1" "$work/spoken.wav" "$work/coded"
        decode "$2" "$work/coded" "$work/heard/${clip##*/}"
    done
    echo "$1 to $2 at $gain_db dB: $("$build/hfvoice" score "$speech" "$work/heard" | tail -n 1)"
}

for coder in ulaw cvsd32 cvsd16 sox apc; do
    for gain_db in 0 -20 15; do score "$coder" "$coder" "$gain_db"; done
done
score "cvsd16 --lsb-first" sox
score sox "cvsd16 --lsb-first"
