#include "apps/sim/modems/stages.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_RECORD_BYTES = 4096 };
static const char last_mark = '=';

char *hfv_stages_script(const char *command) {
    /* As dash has it: echo takes escapes, braces are plain, and a crash gets one short line, which
     * leaves room for the modem's own. */
    static const char as_dash[] = "shopt -s xpg_echo; set +B; for hfv_n in ILL ABRT BUS FPE SEGV; "
                                  "do trap \"trap - $hfv_n; kill -s $hfv_n $$\" $hfv_n; done";
    char *script;
    return asprintf(
               &script,
               "%s; trap 'case ${PIPESTATUS[*]} in *1??\\ *) echo ${PIPESTATUS[*]} >&%d; esac' "
               "DEBUG; %s\n\n"
               "hfv_n=$? hfv_all=${PIPESTATUS[*]}; echo \"%c$hfv_all\" >&%d; exit $hfv_n",
               as_dash, HFV_STAGES_DESCRIPTOR, command, last_mark, HFV_STAGES_DESCRIPTOR) < 0
               ? NULL
               : script;
}

int hfv_stages_fault(int record, bool only_crashes) {
    char text[MOST_RECORD_BYTES + 1] = "";
    const off_t size = lseek(record, 0, SEEK_END);
    if (pread(record, text, MOST_RECORD_BYTES,
              size > MOST_RECORD_BYTES ? size - MOST_RECORD_BYTES : 0) < 0)
        return 0;
    int failure = 0;
    bool is_last = false;
    for (char *at = text; *at; at++) {
        is_last = is_last || *at == last_mark;
        const int status = (int)strtol(at + (*at == last_mark), &at, 10);
        if (!*at) break;
        if (*at != ' ' || hfv_signal_in_status(status) == SIGPIPE) continue;
        if (hfv_signal_in_status(status)) return status;
        if (is_last && !only_crashes && !failure) failure = status;
    }
    return failure;
}
