#include "apps/rx/archive/index.h"

#include "apps/report/messages.h"
#include "apps/rx/archive/page.h"
#include "apps/rx/record.h"
#include "dsp/maths.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

typedef enum { ABSENT, OURS, FOREIGN } ownership;

static ownership owner_of(const char *path, bool (*is_ours)(FILE *file)) {
    struct stat status;
    if (lstat(path, &status) != 0) return ABSENT;
    FILE *file = S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
    const bool ours = file && is_ours(file);
    if (file) fclose(file);
    return ours ? OURS : FOREIGN;
}

/* A folder may hold an index.html of the user's own, and is still a good place for the files. */
static bool choose_path(hfv_path *chosen, const char *folder, const char *extension,
                        bool (*is_ours)(FILE *file), hfv_error *error) {
    hfv_path usual, other;
    snprintf(usual.text, sizeof usual.text, "%s/index.%s", folder, extension);
    if (snprintf(other.text, sizeof other.text, "%s/hfvoice-index.%s", folder, extension) >=
        (int)sizeof other.text)
        return hfv_fail(error, "%s: %s", folder, strerror(ENAMETOOLONG));
    const ownership first = owner_of(usual.text, is_ours),
                    second = first == OURS ? ABSENT : owner_of(other.text, is_ours);
    if (first == FOREIGN && second == FOREIGN)
        return hfv_fail(error, "neither %s nor %s was written by hfvoice: move one away",
                        usual.text, other.text);
    if (first == FOREIGN && strcmp(chosen->text, other.text) != 0)
        hfv_print_warning("%s is not as hfvoice writes it, and is left alone; the index is %s",
                          usual.text, other.text);
    *chosen = first == FOREIGN || second == OURS ? other : usual;
    return true;
}

static bool open_table(hfv_index *index, hfv_error *error) {
    index->was_missing = access(index->table_path.text, F_OK) != 0;
    cJSON *model = hfv_record_end_event(&(hfv_transmission_record){.saved_name = "any"});
    const bool opened = model ? hfv_table_open(&index->table, index->table_path.text, model, error)
                              : hfv_fail(error, "%s", hfv_status_text(HFV_ERR_MEMORY));
    cJSON_Delete(model);
    return opened;
}

static bool begin_change(hfv_index *index, hfv_error *error) {
    index->lock = open(index->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    /* Where a file system has no locks, one run at a time still works. */
    while (flock(index->lock, LOCK_EX) != 0 && errno == EINTR) continue;
    if (!choose_path(&index->table_path, index->folder, "csv", hfv_table_is_ours, error) ||
        !choose_path(&index->page_path, index->folder, "html", hfv_page_is_ours, error) ||
        !open_table(index, error))
        return false;
    const bool current = hfv_page_is_current(index->page_path.text, &index->table);
    if (!current && !hfv_table_mend(&index->table, error)) return false;
    if (!current || index->quota.counted > hfv_table_size(&index->table))
        index->quota = (hfv_quota){.limit_bytes = index->quota.limit_bytes};
    /* Before anything is written, as it may be what makes room on a full disk. */
    return (isinf(index->quota.limit_bytes) ||
            hfv_quota_enforce(&index->quota, &index->table, index->folder, error)) &&
           (current || hfv_page_write(index->page_path.text, &index->table, error));
}

static bool end_change(hfv_index *index, bool done) {
    hfv_table_close(&index->table);
    if (index->lock >= 0) close(index->lock);
    return done;
}

bool hfv_index_refresh(hfv_index *index, hfv_error *error) {
    return end_change(index, begin_change(index, error));
}

static bool add_to_both(hfv_index *index, const cJSON *event, hfv_error *error) {
    hfv_table *table = &index->table;
    const off_t size = hfv_table_size(table);
    if (!hfv_table_add(table, event, error)) return false;
    if (!hfv_page_add(index->page_path.text, table, size, error)) {
        hfv_table_cut(table, size);
        return false;
    }
    return isinf(index->quota.limit_bytes) ||
           hfv_quota_enforce(&index->quota, table, index->folder, error);
}

bool hfv_index_add(hfv_index *index, const cJSON *end_event, hfv_error *error) {
    return end_change(index, begin_change(index, error) && add_to_both(index, end_event, error));
}

bool hfv_index_remove(hfv_index *index, const char *saved_as, hfv_error *error) {
    return end_change(index, begin_change(index, error) &&
                                 hfv_table_remove(&index->table, saved_as, error)) &&
           hfv_index_refresh(index, error);
}
