#!/bin/bash
# Installs a build, moves it, and uses it as someone without the source would.
# Usage: check.sh BUILD_DIR LIBDIR, with CC as the build had it.
set -euo pipefail
build=$1
PYTHON=$(sed -n 's/^HFV_PYTHON:FILEPATH=//p' "$build/CMakeCache.txt")
released=$(realpath "$(dirname "$0")/../released")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cmake --install "$build" --prefix "$scratch/first" >/dev/null
mv first moved
prefix=$scratch/moved
lib=$prefix/$2
examples=$prefix/share/doc/hfvoice/examples
export PKG_CONFIG_PATH=$lib/pkgconfig
read -ra compile <<<"${CC:-cc} -std=c11 -Wall -Wextra -Wpedantic -Werror"
read -ra include_flags <<<"$(pkg-config --cflags hfvoice)"

functions_in() {
    cat "$1"/hfvoice/*.h | tr '\n' ' ' | grep -oP 'HFV_API [\w *]*?\Khfv_\w+(?=\()' | sort
}

shared_library_exports_exactly_the_public_functions() {
    diff <(nm -D --defined-only -j "$lib/libhfvoice.so" | sort) <(functions_in "$prefix/include")
}

static_library_has_no_name_without_the_prefix() {
    nm -g --defined-only -j "$lib/libhfvoice.a" >names
    grep -qx hfv_rx_create names
    diff /dev/null <(grep -vE '^(hfv_|$)|:$' names)
}

each_header_compiles_alone() {
    for header in "$prefix"/include/hfvoice/*.h; do
        "${compile[@]}" "${include_flags[@]}" -fsyntax-only -x c "$header"
    done
}

speech_crosses() {
    # Two seconds of silence serve as speech.
    head -c 64000 /dev/zero | "$1" N0CALL | "$2" 2>summary >heard
    grep -q '^heard N0CALL .* 0 lost$' summary
    test "$(stat -c %s heard)" -ge 64000
}

examples_build_with_pkg_config() {
    read -ra shared <<<"$(pkg-config --libs hfvoice)"
    read -ra static <<<"$(pkg-config --static --libs hfvoice)"
    "${compile[@]}" "${include_flags[@]}" "$examples/receive.c" "${shared[@]}" \
        "-Wl,-rpath,$lib" -o receive
    "${compile[@]}" "${include_flags[@]}" "$examples/send.c" \
        "${static[@]/#-lhfvoice/-l:libhfvoice.a}" -o send
    speech_crosses ./send ./receive
}

examples_build_with_cmake() {
    cmake -S "$examples" -B built -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
    cmake --build built >/dev/null
    speech_crosses built/send built/receive
}

# With that release's headers, and by the soname that its programs ask for.
programs_of_the_first_release_run_on_this_shared_library() {
    for program in send receive; do
        "${compile[@]}" -I "$released/program" "$released/program/$program.c" \
            "$lib/libhfvoice.so.0" "-Wl,-rpath,$lib" -o "old-$program"
    done
    speech_crosses ./old-send ./old-receive
    for mode in 2400 800; do
        sox "$released/stored/signal-$mode.wav" -t f32 - | ./old-receive 2>summary >heard
        grep -q "^heard OLD$mode .* 0 lost$" summary
    done
    diff /dev/null <(comm -13 <(nm -D --defined-only -j "$lib/libhfvoice.so.0" | sort) \
        <(functions_in "$released/program"))
}

command_runs_from_the_moved_prefix() {
    test "$("$prefix/bin/hfvoice" --version)" = "hfvoice $(pkg-config --modversion hfvoice)"
    grep -q '^\.SS hfvoice rx' "$prefix/share/man/man1/hfvoice.1"
}

python_and_freedv_run_from_the_moved_prefix() {
    PYTHONPATH=$prefix/lib/python3/dist-packages "$PYTHON" -B -c '
import hfvoice, sys
assert hfvoice.receive(hfvoice.transmit([0.0] * 8000, call="N0CALL"))[0].call == "N0CALL"
assert sys.argv[1] + "/libhfvoice.so" in open("/proc/self/maps").read()' "$(realpath "$lib")"
    "$prefix/bin/hfvoice" sim --mode none --modem "$prefix/share/hfvoice/modems/freedv1600.conf" \
        --speech /usr/share/codec2/wav/hts1a.wav --seconds 1 --out-dir sweep
}

command_serves_its_page_from_the_moved_prefix() {
    coproc station { exec timeout 60 "$prefix/bin/hfvoice" demo --web; }
    local pid=$! port
    port=$(grep -m 1 -oP '^http://127.0.0.1:\K\d+' <&"${station[0]}")
    exec 3<>"/dev/tcp/127.0.0.1/$port"
    printf 'GET /main.js HTTP/1.0\r\nHost: localhost\r\n\r\n' >&3
    cat <&3 >page
    kill "$pid"
    wait "$pid"
    grep -q "^import .* from './link.js'" page
}

command_takes_json_from_cjson_and_leaves_hamlib_until_it_is_needed() {
    test "$(readelf -d "$prefix/bin/hfvoice" | grep -oE 'libcjson|libhamlib')" = libcjson
}

# Prints what bash offers for the last of the words.
offers() {
    bash -c 'source "$0"; COMP_WORDS=(hfvoice "$@") COMP_CWORD=$#; _hfvoice; echo "${COMPREPLY[*]}"' \
        "$prefix/share/bash-completion/completions/hfvoice" "$@"
}

bash_completes_commands_options_and_choices() {
    test "$(offers r)" = rx
    test "$(offers rx a.wav --fra)" = --frames
    test "$(offers tx --mode '')" = "2400 800 neural"
    test "$(offers tx --sideband = l)" = lsb
    test "$(offers sim me)" = merge
    test "$(offers irig plan --frame-r)" = --frame-rate
    test "$(offers rx --plot '')" = ""
}

checks=(shared_library_exports_exactly_the_public_functions
    static_library_has_no_name_without_the_prefix each_header_compiles_alone
    examples_build_with_pkg_config examples_build_with_cmake
    programs_of_the_first_release_run_on_this_shared_library)
if [[ -e $build/hfvoice ]]; then
    checks+=(command_runs_from_the_moved_prefix bash_completes_commands_options_and_choices
        python_and_freedv_run_from_the_moved_prefix
        command_serves_its_page_from_the_moved_prefix
        command_takes_json_from_cjson_and_leaves_hamlib_until_it_is_needed)
fi
for check in "${checks[@]}"; do
    echo "$check"
    "$check"
done
