#!/bin/bash
# Prints the SNR at which each goal is reached: by our receiver on a file and live, and by the
# textbook one. The signal is unclipped, and our receiver is told neither its start nor its tuning.
# usage: tests/bench/thresholds.sh HFVOICE OUT_DIR    A run that was stopped carries on.
set -euo pipefail
hfvoice=${1:?usage: tests/bench/thresholds.sh HFVOICE OUT_DIR}
out=${2:?usage: tests/bench/thresholds.sh HFVOICE OUT_DIR}

# crossing CSV COLUMN GOAL [LOOKAHEAD]: interpolates the logarithm of the rate against the SNR, or
# the rate itself where it falls to zero.
crossing() {
    awk -F, -v name="$2" -v goal="$3" -v lookahead="${4:-}" '
        NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
        lookahead != "" && $column["lookahead_s"] != lookahead { next }
        {
            snr = $column["snr_db"]; rate = $column[name] + 0
            if (before > goal && rate <= goal) {
                share = rate > 0 ? log(goal / rate) / log(before / rate) : goal / before
                found = sprintf("%.1f", snr - (snr - lower) * share)
            }
            before = rate; lower = snr
        }
        END { printf "%10s", found == "" ? "-" : found }' "$1"
}

sweep() {
    local name=$1
    shift
    "$hfvoice" sim --no-clip --offset 60 --out-dir "$out/$name" "$@" >/dev/null
}

# row TITLE COLUMN GOAL OUR_SNRS TEXTBOOK_SNRS SIM_OPTION...
row() {
    local title=$1 column=$2 goal=$3 ours=$4 textbook=$5 name=${1//[ ,]/}
    shift 5
    sweep "$name" --no-baseline --lookahead 1,0.045 --snr "$ours" --over 20 "$@"
    sweep "$name-textbook" --lookahead 0.045 --snr "$textbook" --over 20 "$@"
    printf '%-24s' "$title"
    crossing "$out/$name-textbook/baseline.csv" "$column" "$goal"
    crossing "$out/$name/results.csv" "$column" "$goal" 1
    crossing "$out/$name/results.csv" "$column" "$goal" 0.045
    echo
}

printf '%-24s%10s%10s%10s\n' "SNR in 3 kHz, dB" textbook file live
row "2400, awgn" protected_ber 0.01 1:3:0.5 5:6:0.5 --mode 2400 --seconds 200
row "2400, poor" protected_ber 0.02 7.5:9.5:1 12,13.5 --mode 2400 --profile poor --seconds 1500
row "800, awgn" loss_rate 0.1 -2.5:-0.5:0.5 4:5.5:0.5 --mode 800 --seconds 300
row "800, poor" loss_rate 0.1 1:3:1 10.5,12 --mode 800 --profile poor --seconds 1500

sweep indicators --no-baseline --snr -6:-4:0.5 --seconds 200 --over 0.2
printf '%-34s' "message indicators"
crossing "$out/indicators/results.csv" mi_miss_rate 0.01
echo
