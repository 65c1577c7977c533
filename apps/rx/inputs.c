#include "apps/rx/inputs.h"

#include "apps/report/messages.h"
#include "apps/rx/archive/names.h"
#include "dsp/maths.h"
#include "radio/endpoint.h"
#include "radio/formats/content.h"
#include "radio/formats/names.h"
#include "radio/formats/sigmf.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    hfv_rx_inputs *inputs;
    bool format_given;
    struct stat out_dir; /* Zeroed if there is none yet. */
    size_t passed_over;
} walk;

static bool add(hfv_rx_inputs *inputs, const char *name) {
    if (inputs->count == inputs->capacity) {
        inputs->capacity = 2 * inputs->capacity + 16;
        char **more = reallocarray(inputs->names, inputs->capacity, sizeof *more);
        if (!more) return false;
        inputs->names = more;
    }
    char *copy = strdup(name);
    if (copy) inputs->names[inputs->count++] = copy;
    return copy != NULL;
}

static bool has_sibling(const char *path, const char *extension) {
    hfv_path sibling;
    return hfv_path_with_extension(&sibling, path, extension) && access(sibling.text, F_OK) == 0;
}

/* Most names tell. A file with any other is a recording if it opens as one. */
static bool is_recording(const walk *state, const char *path) {
    const hfv_content content = hfv_content_named_by(path);
    if (content != HFV_CONTENT_UNKNOWN)
        return content == HFV_CONTENT_SAMPLES || content == HFV_CONTENT_FOREIGN_AUDIO;
    if (hfv_name_facts_of(path).bare) return true;
    if (state->format_given && !strchr(hfv_path_base(path), '.')) return true;
    hfv_endpoint_options plain;
    hfv_endpoint_options_init(&plain);
    hfv_source *trial = hfv_source_open(path, &plain, &(hfv_error){0});
    const bool opened = trial != NULL;
    hfv_source_close(trial);
    return opened;
}

static bool is_out_dir(const walk *state, const struct stat *folder) {
    return folder->st_dev == state->out_dir.st_dev && folder->st_ino == state->out_dir.st_ino;
}

/* Where the folder is its own archive. */
static bool was_saved_here(const char *path) {
    return strcmp(hfv_path_base(path), HFV_SIGNALS_FOLDER) == 0 ||
           (has_sibling(path, ".bits") && has_sibling(path, ".png"));
}

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

static bool add_folder(walk *state, const char *folder, bool is_archive);

// NOLINTNEXTLINE(misc-no-recursion): no deeper than a path is long
static bool add_entry(walk *state, const char *path) {
    struct stat status;
    if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return is_out_dir(state, &status) || add_folder(state, path, false);
    if (hfv_path_ends_with(path, ".sigmf-data") && has_sibling(path, ".sigmf-meta")) return true;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode) && is_recording(state, path))
        return add(state->inputs, path);
    state->passed_over++;
    return true;
}

/* A folder that cannot be read stays as an input, to fail in its turn as a file would. */
// NOLINTNEXTLINE(misc-no-recursion)
static bool add_folder(walk *state, const char *folder, bool is_archive) {
    struct dirent **entries;
    const int count = scandir(folder, &entries, is_visible, versionsort);
    if (count < 0) return add(state->inputs, folder);
    const char *slash = hfv_path_ends_with(folder, "/") ? "" : "/";
    bool added = true;
    for (int i = 0; i < count; i++) {
        char *path;
        added = added && asprintf(&path, "%s%s%s", folder, slash, entries[i]->d_name) >= 0;
        if (added) {
            added = (is_archive && was_saved_here(path)) || add_entry(state, path);
            free(path);
        }
        free(entries[i]);
    }
    free(entries);
    return added;
}

bool hfv_rx_inputs_list(hfv_rx_inputs *inputs, const hfv_endpoint_options *options,
                        const char *out_dir, hfv_error *error) {
    *inputs = (hfv_rx_inputs){0};
    walk state = {.inputs = inputs, .format_given = options->in_format != HFV_FORMAT_AUTO};
    if (out_dir) stat(out_dir, &state.out_dir);
    for (size_t i = 0; i < options->input_count; i++) {
        const char *name = options->inputs[i];
        const size_t before = inputs->count;
        struct stat status;
        const bool folder = hfv_endpoint_kind_of(name) == HFV_ENDPOINT_FILE &&
                            stat(name, &status) == 0 && S_ISDIR(status.st_mode);
        if (!(folder ? add_folder(&state, name, is_out_dir(&state, &status)) : add(inputs, name)))
            return hfv_fail(error, "%s: %s", name, strerror(errno));
        if (inputs->count > before) continue;
        hfv_fail(error, "%s holds no recordings", name);
        if (inputs->count == 0 && i + 1 == options->input_count) return false;
        hfv_print_warning("%s", error->text);
        *error = (hfv_error){0};
    }
    if (state.passed_over > 0)
        hfv_print_note("Other files, which are not recordings: %zu", state.passed_over);
    return true;
}

void hfv_rx_inputs_release(hfv_rx_inputs *inputs) {
    for (size_t i = 0; i < inputs->count; i++) free(inputs->names[i]);
    free(inputs->names);
}
