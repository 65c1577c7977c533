#!/bin/bash
# Makes 16 s clips of eight talkers whom the vocoders were neither tuned nor trained on, from
# Debian's asterisk-core-sounds-{fr,it,ru}-wav, fillets-ng-data-cs and codec2-examples.
# usage: other_talkers.sh SHARE_DIR OUT_DIR    (SHARE_DIR is /usr/share, if they are installed)
set -euo pipefail

if [[ $# -ne 2 ]]; then
    echo "usage: $0 SHARE_DIR OUT_DIR" >&2
    exit 2
fi
share=$1 out=$2
mkdir -p "$out"
export LC_ALL=C

# clip NAME FILE...
clip() {
    local name=$1 file
    shift
    for file in "${@:1:12}"; do sox -V1 -D "$file" -t f32 -r 8000 -c 1 -; done >"$out/$name.f32"
    sox -V1 -D -r 8000 -c 1 "$out/$name.f32" -e signed -b 16 "$out/$name.wav" \
        trim 0 16 gain -n -7 pad 0 0.25
    rm "$out/$name.f32"
}

for talker in fr_CA_f_June it_IT_m_Carlo ru_RU_f_IvrvoiceRU; do
    clip "$talker" "$share/asterisk/sounds/$talker"/conf-*.wav
done
for actor in m v hs pap; do
    clip "cs_$actor" "$share"/games/fillets-ng/sound/*/cs/*-"$actor"-*.ogg
done
clip en "$share/codec2/wav/ve9qrp.wav"
