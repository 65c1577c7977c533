#!/bin/bash
# Makes the valid inputs that fuzzing starts from, in a folder for each target.
# usage: seeds.sh HFVOICE DIR
set -euo pipefail
hfvoice=$(realpath "$1")
mkdir -p "$2"/{recording,sdriq,rtl_tcp} \
    "$2"/{sigmf_archive,sigmf_meta,name,frames,settings,options,sweep_log,irig} \
    "$2"/{decoder,chain,receiver,logbook,web_order,work}
mkdir -p "$2"/{archive_index,archive_ledger}
cd "$2/work"

# little_endian BYTES VALUE...
little_endian() {
    local bytes=$1 value i
    shift
    for value; do
        for ((i = 0; i < bytes; i++)); do printf '%b' "\\x$(printf %02x $((value >> 8 * i & 255)))"; done
    done
}

noise() {
    sox -R -r 8000 -n -t u8 - synth "$1s" whitenoise
}

# A WAV file of two 16-bit channels, up to the end of its format chunk.
wav_head() {
    printf '%s\377\377\377\377WAVE' "$1"
    if [[ $1 == RF64 ]]; then printf ds64 && little_endian 4 28 200 0 64 0 16 0 0; fi
    printf 'fmt '
    little_endian 4 16 $((2 << 16 | 1)) 12000 48000 $((16 << 16 | 4))
}

chunk() {
    cat >body
    printf %s "$1"
    little_endian 4 "$(stat -c %s body)"
    cat body
}

sox -R -r 8000 -n -b 16 tone.wav synth 0.1 sine 500 vol 0.3
for type in "-b 8" "-b 24 -c 2" "-b 32 -e float" "-b 64 -e float -c 3"; do
    read -ra words <<<"$type"
    sox -V1 -R tone.wav "${words[@]}" "../recording/${type// /}.wav" trim 0 20s
done
{ wav_head RF64 && noise 64 | chunk data; } >../recording/rf64
{
    wav_head RIFF
    little_endian 2 2025 3 5 14 18 30 0 0 2025 3 5 14 18 31 0 0 15072 102 0 0 | chunk auxi
    noise 64 | chunk data
} >../recording/auxi
{
    wav_head RIFF
    printf '<a RadioCenterFreq="6700000" CurrentTimeUTC="14-03-2025 18:30:00"/> ' | chunk auxi
    noise 64 | chunk data
} >../recording/xml
{
    wav_head RIFF
    for block in 0 1 2 3 4 20; do
        { little_endian 2 0 && little_endian 4 498618 $((block * 1000000)); } | chunk kiwi
        noise 48 | chunk data
    done
} >../recording/kiwi
{
    wav_head RIFF
    little_endian 4 7100000 0 1741977000 0 | chunk rcvr
    noise 64 | chunk data
} >../recording/rcvr
sox -V1 -R tone.wav -c 4 ../recording/four.wav trim 0 20s
for bits in 16 24; do
    {
        little_endian 4 48000 && little_endian 8 7100000 1741977000000 $bits
        little_endian 4 0 && noise 64
    } >../sdriq/$bits
done
printf 'RTL0\0\0\0\5\0\0\0\35\x50\x06\xdb\x4a\x50direct_samp=1,biastee=true' >../rtl_tcp/r820t

cat >a.sigmf-meta <<'JSON'
{"global": {"core:datatype": "ci16_le", "core:sample_rate": 12000, "core:num_channels": 1,
            "core:offset": 4,
            "core:trailing_bytes": 4, "core:dataset": "a.sigmf-data", "core:version": "1.0.0"},
 "captures": [{"core:sample_start": 0, "core:frequency": 6.7e6, "core:header_bytes": 4,
               "core:datetime": "2025-03-14T18:30:00.25Z"},
              {"core:sample_start": 20, "core:frequency": 6.8e6}],
 "annotations": [{"core:sample_start": 0, "core:freq_lower_edge": 6.701e6,
                  "core:freq_upper_edge": 6.704e6}]}
JSON
noise 256 >a.sigmf-data
cp a.sigmf-meta ../sigmf_meta/
long=$(printf 'long%.0s' {1..30})
mkdir -p "$long" && cp a.sigmf-* "$long"
tar_options=(-b 1 --mtime=@0 --owner=0 --group=0 --numeric-owner --sort=name)
tar "${tar_options[@]}" -H ustar -cf ../sigmf_archive/ustar a.sigmf-meta a.sigmf-data
tar "${tar_options[@]}" -H gnu -cf ../sigmf_archive/gnu "$long"
tar "${tar_options[@]}" -H pax --pax-option=delete=atime,delete=ctime -cf ../sigmf_archive/pax "$long"

for name in 20250314T183000Z_6712000_usb.wav SDRSharp_20250314_183000Z_6700000Hz_IQ.wav \
    "14-Mar-2025 183000.000 6.700MHz.wav" baseband_6700000Hz_18-30-00_14-03-2025.wav \
    gqrx_20250314_183000_6700000_192000_fc.raw a_2025-03-14T18_30_00Z_6712.00_iq.wav \
    g001_6.774M_250k.cu8 2025-03-14T18:30:00.250+01:00 N0CALL/P; do
    printf %s "$name" >"../name/${name//\//}"
done

for codec in lpc10 apc; do "$hfvoice" encode --codec $codec tone.wav "../frames/$codec.bits"; done
printf '# mode 800\r\n%054d\r\n\r\n' 0 | tr 0 x >../frames/lost

printf '%s\n' '# A station.' 'call = N0CALL' 'radio = audio:CODEC' 'ptt = rts:none' 'mode = 800' \
    'tx-limit = 60' >../settings/rig
printf '%s\n' 'radio = loopback' 'path = 0:0:0:1' 'snr = 10' 'invert = yes' >../settings/loopback
printf '{"entry":"%s","utc":"2025-03-14T18:30:00Z","length_s":9,"call":"N0CALL","dial_hz":7177000,%s}\n' \
    heard '"mode":"800","snr_db":3' worked '"mode":"ssb","sideband":"lsb","report_sent":"59"' >../logbook/log
printf 'tune +1.5k' >../logbook/order

printf '%s\n' --mode 2400,800 --snr -2:14:2 --shard=1/2 --path 0:0:0:1 --passband 300:2700 \
    --out-dir a >../options/sim
printf '%s\n' --mi 0123456789abcdef0123456789a --phase-map 135,45,225,315 --freq 14.236M \
    --ptt hamlib:1:none --level -6 a -- b >../options/tx
printf '%s\n' --search 6.7M:6.8M --from 1:30 --in-format cu8 --in-rate 250k -o a b >../options/rx
printf '%s\n' --sync FAF320 --words 1:151:10 --frame-rate 100 --layout 16le >../options/irig

"$hfvoice" sim --snr 20,25 --seconds 0.4 --over 0.2 --threads 1 --shard 1/4 --restart --out-dir . \
    >/dev/null
cp sweep.log ../sweep_log/shard
# A whole sweep, of the one transmission that this shard holds.
sed 's|^shard .*|shard 1/1|; s/^snr .*/snr 20/; s/^seconds .*/seconds 0.2/' sweep.log \
    >../sweep_log/whole

layouts=(packed 16le 16be)
for i in "${!layouts[@]}"; do
    "$hfvoice" irig insert --frame-rate 1000 --sync FAF320 --words 1,3 --layout "${layouts[i]}" \
        --word-bits 12 --frame-words 8 tone.wav a.pcm >/dev/null 2>&1
    { little_endian 1 "$i" 12 8 && head -c 300 a.pcm; } >"../irig/${layouts[i]}"
done

codecs=(lpc10 lpc800 apc cvsd16 ulaw)
for i in "${!codecs[@]}"; do
    { little_endian 1 "$i" && noise 600; } >"../decoder/${codecs[i]}"
done
# APC/SQ gives nothing until it has found true frames: here, as steps of 240 bits.
"$hfvoice" encode --codec apc tone.wav a.apc
{
    little_endian 1 2
    for frame in 0 1 2 3; do
        little_endian 1 0 240
        dd if=a.apc bs=30 skip=$frame count=1 status=none
    done
} >../decoder/apc_frames

for late in 0 1; do
    little_endian 1 $late 255 0 0 255 0 90 255 6 0 255 0 0 255 0 0 >../chain/$late
done
for choice in 0 3 5 36; do
    little_endian 1 $choice 0 255 0 255 8 20 255 0 255 0 255 0 >../receiver/$choice
done

number=0
for order in '"key","beat":"0123456789abcdef"' '"play","beat":"0","number":1,"repeat":true' \
    '"tune","dial_hz":7.177e6' '"mode","mode":"ssb"' '"path","snr_db":-3,"spread_hz":0.5' \
    '"save","call":"N0\u0043ALL","mic":"audio:USB","level_dbfs":-6' '"sound","on":false'; do
    printf '{"order":%s}' "$order" >../web_order/$number
    number=$((number + 1))
done
printf '[2001:db8::1]:8073' >../web_order/host

"$hfvoice" tx --out-rate 8k --call '=A,"B' tone.wav over.wav 2>/dev/null
"$hfvoice" rx --out-dir heard over.wav >/dev/null 2>&1
cp heard/index.csv ../archive_index/plain
printf '\357\273\277"file",start_s,end_s,utc,dial_hz,saved_as\r\n"a\nb",1,2,,,c\r\nd,"1' \
    >../archive_index/resaved
cp heard/.decoded ../archive_ledger/plain
rm -r ../work
