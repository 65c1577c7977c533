/* What the build makes from the commands' tables, so that neither can fall behind the options. */
#ifndef HFV_APPS_MANUAL_MANUAL_H
#define HFV_APPS_MANUAL_MANUAL_H

#include <stdio.h>

void hfv_write_man_page(FILE *stream);
void hfv_write_bash_completion(FILE *stream);

#endif
