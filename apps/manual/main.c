/* Run by the build: write_manual MAN_PAGE BASH_COMPLETION */
#include "apps/manual/manual.h"

#include <stdbool.h>
#include <stdlib.h>

static bool write_file(const char *path, void (*write_text)(FILE *stream)) {
    FILE *stream = fopen(path, "w");
    if (stream) write_text(stream);
    if (stream && fclose(stream) == 0) return true;
    perror(path);
    return false;
}

int main(int argc, char **argv) {
    const bool written = argc == 3 && write_file(argv[1], hfv_write_man_page) &&
                         write_file(argv[2], hfv_write_bash_completion);
    return written ? EXIT_SUCCESS : EXIT_FAILURE;
}
