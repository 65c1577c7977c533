#include "apps/command.h"
#include "apps/interrupt.h"
#include "apps/report/messages.h"
#include "radio/io/output_file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

int main(int argc, char **argv) {
    hfv_output_guard_standard_descriptors();
    hfv_interrupt_install();
    const hfv_exit_status status = hfv_run_command_line(argc - 1, argv + 1);
    if (status == HFV_EXIT_DONE && fflush(stdout) != 0) {
        hfv_print_error("standard output: %s", strerror(errno));
        return HFV_EXIT_FAILED;
    }
    return (int)status;
}
