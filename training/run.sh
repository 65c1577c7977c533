#!/bin/bash
# Remakes vocoder/neural/weights/ and the answers that hold the C to PyTorch. See README.md here.
set -euo pipefail

usage() {
    echo "usage: training/run.sh decoder|all SPEECH_DIR [MINUTES]" >&2
    exit 2
}
[[ $# -ge 2 && $# -le 3 && -d $2 && ${3:-1} =~ ^[1-9][0-9]*$ ]] || usage
speech=$(realpath "$2")
cd "$(dirname "$0")/.."
shipped=vocoder/neural/weights work=${HFV_TRAINING_DIR:-build-training}
case $1 in
decoder) link=(--decoder "$shipped") rate=5e-4 minutes=${3:-60} ;;
all) link=(-) rate=2e-3 minutes=${3:-480} ;;
*) usage ;;
esac

mkdir -p "$work"
[[ -x $work/tools/bin/python ]] ||
    micromamba create --yes --prefix "$(realpath "$work")/tools" --file training/environment.yml
python=$work/tools/bin/python
export HFV_ANALYSER=$work/analyser.so
cc -O3 -march=native -fno-math-errno -shared -fPIC -I. -Iinclude -o "$HFV_ANALYSER" \
    training/analyse.c vocoder/neural/{features,knots,pitch_tracker,speech_analyser}.c \
    vocoder/lpc/level_control.c dsp/{fft,window}.c -lliquid -lfftw3f_threads -lfftw3f -lm

# A longer run needs more varied speech, or it learns the clips by heart.
hours=$((minutes < 200 ? minutes / 2 + 1 : 100))
"$python" training/make_features.py "$speech" "$hours" "$work/features.pt"
"$python" training/train_link.py "${link[@]}" "$work/link.pt" "$minutes" $rate "$work/features.pt"
"$python" training/make_examples.py "$speech" "$work/link.pt" $((hours / 10 + 1)) "$work/examples.pt"
# The critics join once the synthesiser has learned the plain shape.
"$python" training/train_synthesiser.py - "$work/plain.pt" $((minutes / 20 + 1)) 2e-3 0 "$work/examples.pt"
"$python" training/train_synthesiser.py "$work/plain.pt" "$work/synthesiser.pt" $((minutes / 3 + 1)) \
    1e-3 1 "$work/examples.pt"
"$python" training/weights.py "$work/link.pt" "$work/synthesiser.pt" $shipped
"$python" training/known_answers.py $shipped /usr/share/codec2/wav/hts1a.wav \
    tests/vocoder/neural_answers.f32
