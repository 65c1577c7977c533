/* The picture of a demo: spectrograms of the files that it made. */
#ifndef HFV_APPS_DEMO_PICTURE_H
#define HFV_APPS_DEMO_PICTURE_H

#include "radio/error.h"
#include "radio/options.h"

enum { HFV_DEMO_PANELS = 6 };

typedef struct {
    const char *title, *path;
} hfv_demo_panel;

/* Shows the first seconds of each file. One that is missing or empty gets an empty panel. */
bool hfv_demo_picture_save(const hfv_demo_panel panels[HFV_DEMO_PANELS], const char *path,
                           const hfv_endpoint_options *options, hfv_error *error);

#endif
