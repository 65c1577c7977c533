#include "radio/ptt/catalogue.h"

#include "radio/ptt/hamlib_library.h"
#include "radio/ptt/wires/wire.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static size_t list(const char *pattern, bool (*is_wanted)(const char *path),
                   hfv_device_path_fn *on_path, void *user) {
    glob_t found = {0};
    size_t count = 0;
    glob(pattern, GLOB_BRACE, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        if (is_wanted && !is_wanted(found.gl_pathv[i])) continue;
        on_path(user, found.gl_pathv[i]);
        count++;
    }
    globfree(&found);
    return count;
}

size_t hfv_serial_ports_list(hfv_device_path_fn *on_path, void *user) {
    const size_t count = list("/dev/serial/by-id/*", NULL, on_path, user);
    return count ? count : list("/dev/tty{USB,ACM}*", NULL, on_path, user);
}

/* Its uevent has a line such as HID_ID=0003:00000D8C:0000013C. */
static bool is_cm108(const char *path) {
    char text[256];
    snprintf(text, sizeof text, "/sys/class/hidraw/%s/device/uevent", path + strlen("/dev/"));
    FILE *file = fopen(text, "re");
    bool is = false;
    while (file && !is && fgets(text, sizeof text, file)) {
        char *at = strncmp(text, "HID_ID=", strlen("HID_ID=")) ? NULL : strchr(text, ':');
        const unsigned long vendor = at ? strtoul(at + 1, &at, 16) : 0;
        is = at && *at == ':' && hfv_is_cm108(vendor, strtoul(at + 1, NULL, 16));
    }
    if (file) fclose(file);
    return is;
}

size_t hfv_cm108_list(hfv_device_path_fn *on_path, void *user) {
    return list("/dev/hidraw*", is_cm108, on_path, user);
}

size_t hfv_gpio_chips_list(hfv_device_path_fn *on_path, void *user) {
    return list("/dev/gpiochip*", NULL, on_path, user);
}

typedef struct {
    hfv_hamlib api;
    hfv_rig_model_fn *on_model;
    void *user;
} model_listing;

static int pass_on_model(const rig_model_t model, rig_ptr_t user) {
    const model_listing *listing = user;
    char name[128];
    snprintf(name, sizeof name, "%s %s",
             listing->api.rig_get_caps_cptr(model, RIG_CAPS_MFG_NAME_CPTR),
             listing->api.rig_get_caps_cptr(model, RIG_CAPS_MODEL_NAME_CPTR));
    listing->on_model(listing->user, (int)model, name);
    return 1; /* Go on. */
}

bool hfv_rig_models_list(hfv_rig_model_fn *on_model, void *user, hfv_error *error) {
    static bool registered; /* Hamlib exits if its back ends are registered twice. */
    model_listing listing = {.on_model = on_model, .user = user};
    if (!hfv_hamlib_load(&listing.api, error)) return false;
    listing.api.rig_set_debug(RIG_DEBUG_NONE);
    if (!registered) listing.api.rig_load_all_backends();
    registered = true;
    listing.api.rig_list_foreach_model(pass_on_model, &listing);
    return true;
}
