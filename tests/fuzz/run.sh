#!/bin/bash
# Fuzzes each target, or those named: for SECONDS each, or for a quick pass with a fixed seed and a
# fixed number of runs. What is learnt is kept in BUILD_DIR/fuzz, with any input that fails.
# usage: run.sh BUILD_DIR quick|SECONDS [TARGET...]
set -euo pipefail
if [[ ! ${2:-} =~ ^(quick|[1-9][0-9]*)$ ]]; then
    echo "usage: $0 BUILD_DIR quick|SECONDS [TARGET...]" >&2
    exit 2
fi
here=$(dirname "$(realpath "$0")") build=$(realpath "$1") length=$2
shift 2

# The runs of a quick pass, and the longest input in bytes.
declare -A limits=([recording]="2000 2048" [sigmf_archive]="2000 8192" [sigmf_meta]="2000 2048"
    [name]="5000 300" [frames]="300 2048" [settings]="2000 1024" [options]="300 512"
    [sweep_log]="60 2048" [irig]="200 1024" [decoder]="150 1024" [chain]="8 48"
    [receiver]="10 40" [sdriq]="1000 256" [rtl_tcp]="5000 100" [logbook]="500 1024"
    [web_order]="20000 2100" [archive_index]="100 1024" [archive_ledger]="2000 1024")
(($#)) || set -- "$here"/targets/*.c

work=$build/fuzz
[[ $length != quick ]] || rm -rf "$work/quick"
corpus=$work/$([[ $length == quick ]] && echo quick || echo corpus)
export LSAN_OPTIONS=suppressions=$here/../leaks.supp:print_suppressions=0
"$here/seeds.sh" "$build/hfvoice" "$corpus"

status=0
for target; do
    target=$(basename "$target" .c)
    read -r runs bytes <<<"${limits[$target]:?there is no such target}"
    amount=("-max_total_time=$length")
    [[ $length != quick ]] || amount=(-seed=1 "-runs=$runs")
    if "$build/tests/fuzz/fuzz_$target" "${amount[@]}" "-max_len=$bytes" -len_control=0 \
        -timeout=120 -close_fd_mask=3 "-artifact_prefix=$work/$target-" "$corpus/$target" \
        2>"$work/$target.log"; then
        echo "$target: $(grep DONE "$work/$target.log")"
    else
        echo "$target: FAILED"
        grep -v '^#[0-9]' "$work/$target.log" | tail -n 60
        status=1
    fi
done
exit $status
