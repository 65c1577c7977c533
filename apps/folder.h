/* The folder that a command's --out-dir names. */
#ifndef HFV_APPS_FOLDER_H
#define HFV_APPS_FOLDER_H

#include "radio/error.h"

/* Makes it and its parents if need be, and checks that files can be made in it. */
bool hfv_make_folder(const char *path, hfv_error *error);

#endif
