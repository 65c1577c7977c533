/* Reads ADIF with npm's adif-parser-ts, which shares nothing with the code that writes it. */
#ifndef HFV_TESTS_ADIF_H
#define HFV_TESTS_ADIF_H

#include "tests/support/command.h"

/* An array of the file's records, with their fields' names in lower case. */
const cJSON *test_adif_records(const char *path);

#endif
