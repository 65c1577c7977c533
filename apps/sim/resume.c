#include "apps/sim/resume.h"

#include "apps/report/messages.h"
#include "apps/sim/description.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    hfv_sweep sweep;
    hfv_trial_result *results;
    char *text; /* The sweep points into it. */
} earlier_sweep;

static bool is_same(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

/* A value as the log spells it, so that it equals one that was read from there. */
static bool is_spelt_alike(const hfv_sweep *sweep, size_t axis, double a, double b) {
    return is_same(a, b) ||
           (fabs(a - b) < 1e-9 * fabs(a) && strcmp(hfv_sweep_value_text(sweep, axis, a).text,
                                                   hfv_sweep_value_text(sweep, axis, b).text) == 0);
}

/* Finds another sweep's `point` in `sweep`. Gives the first axis on which it is lacking, or else
 * HFV_AXIS_COUNT. */
static size_t find_point(const hfv_sweep *sweep, hfv_sweep_point point, size_t *index) {
    point.modem = hfv_sweep_modem_named(sweep, point.modem->name);
    if (!point.modem) return HFV_AXIS_MODE;
    *index = 0;
    for (size_t axis = 0; axis < HFV_AXIS_COUNT; axis++) {
        const hfv_number_list *list = hfv_sweep_axis(sweep, axis);
        const double value = hfv_sweep_value(sweep, &point, axis);
        size_t place = 0;
        while (place < list->count && !is_spelt_alike(sweep, axis, list->values[place], value))
            place++;
        if (list->count) *index = *index * list->count + place % list->count;
    }
    /* What was not given has its default, which may be the very value. */
    const hfv_sweep_point found = hfv_sweep_point_at(sweep, *index);
    size_t axis = 0;
    while (axis < HFV_AXIS_COUNT &&
           is_spelt_alike(sweep, axis, hfv_sweep_value(sweep, &found, axis),
                          hfv_sweep_value(sweep, &point, axis)))
        axis++;
    return axis;
}

static size_t count_done(const hfv_trial_result *results, size_t count) {
    size_t done = 0;
    for (size_t i = 0; i < count; i++) done += hfv_trial_is_done(&results[i]);
    return done;
}

static bool check_all_points_stay(const earlier_sweep *old, const hfv_sweep *sweep,
                                  hfv_error *error) {
    const size_t trials = old->sweep.trials_per_point;
    if (sweep->seconds < old->sweep.seconds)
        return hfv_fail(error, "'seconds %g' in place of 'seconds %g'", old->sweep.seconds,
                        sweep->seconds);
    for (size_t i = 0, unused; i < old->sweep.point_count; i++) {
        if (count_done(old->results + i * trials, trials) == 0) continue;
        const hfv_sweep_point point = hfv_sweep_point_at(&old->sweep, i);
        const size_t axis = find_point(sweep, point, &unused);
        if (axis == HFV_AXIS_COUNT) continue;
        const char *name = hfv_sweep_axis_option(axis)->name;
        const hfv_value_text value =
            hfv_sweep_value_text(&old->sweep, axis, hfv_sweep_value(&old->sweep, &point, axis));
        return *value.text ? hfv_fail(error,
                                      "'%s %s', which this one leaves out; to refine it, "
                                      "give all of its points too",
                                      name, value.text)
                           : hfv_fail(error, "no '%s'", name);
    }
    return true;
}

/* A trial stays with the shard that had it, so that no shard repeats another's work. */
static void carry_point(const earlier_sweep *old, const hfv_resume_request *request, size_t index,
                        hfv_trial_result *results) {
    const hfv_sweep *sweep = request->sweep;
    const hfv_sweep_point point = hfv_sweep_point_at(sweep, index);
    size_t old_index;
    if (find_point(&old->sweep, point, &old_index) != HFV_AXIS_COUNT ||
        hfv_sweep_modem_at(&old->sweep, old_index)->checksum != point.modem->checksum)
        return;
    for (size_t place = 0; place < old->sweep.trials_per_point; place++) {
        const hfv_span before = hfv_sweep_span(&old->sweep, point.modem->frame_s, place),
                       now = hfv_sweep_span(sweep, point.modem->frame_s, place);
        if (before.count != now.count || (sweep->speech_path && before.first != now.first))
            continue;
        const size_t from = old_index * old->sweep.trials_per_point + place,
                     to = index * sweep->trials_per_point + place;
        const bool held = hfv_shard_holds(request->shard, old->results, from);
        results[to] = old->results[from];
        results[to].move = HFV_TRIAL_UNMOVED;
        if (held != hfv_shard_holds(request->shard, results, to))
            results[to].move = held ? HFV_TRIAL_MOVED_IN : HFV_TRIAL_MOVED_OUT;
    }
}

static void carry(const earlier_sweep *old, const hfv_resume_request *request,
                  hfv_trial_result *results) {
    const hfv_sweep *sweep = request->sweep;
    for (size_t i = 0; i < sweep->modem_count; i++) {
        const hfv_modem *modem = &sweep->modems[i];
        const hfv_modem *before = hfv_sweep_modem_named(&old->sweep, modem->name);
        if (before && before->checksum != modem->checksum)
            hfv_print_warning("%s: the description of %s has changed, so it is measured anew",
                              request->folder, modem->name);
    }
    for (size_t i = 0; i < sweep->point_count; i++) carry_point(old, request, i, results);
    hfv_print_note("%s: refining, and reusing %zu of its %zu transmissions", request->folder,
                   count_done(results, sweep->trial_count),
                   count_done(old->results, old->sweep.trial_count));
}

static bool fail_other_sweep(const char *folder, hfv_error *error) {
    return hfv_fail(error, "%s holds another sweep, with %s", folder, error->text);
}

static bool refine(hfv_sweep_log *log, const hfv_resume_request *request, earlier_sweep *old,
                   hfv_trial_result *results, hfv_error *error) {
    if (!(old->text = strdup(log->description))) return hfv_fail(error, "out of memory");
    if (!hfv_sweep_from_description(&old->sweep, old->text, error))
        return hfv_fail(error, "%s: its head is damaged: %s", log->path, error->text);
    if (!(old->results = calloc(old->sweep.trial_count, sizeof *old->results)))
        return hfv_fail(error, "out of memory");
    if (!hfv_sweep_log_read(log, old->results, old->sweep.trial_count, error)) return false;
    if (!check_all_points_stay(old, request->sweep, error))
        return fail_other_sweep(request->folder, error);
    carry(old, request, results);
    return true;
}

/* Sets `*same` if the log is of this very sweep. */
static bool take_up(hfv_sweep_log *log, const hfv_resume_request *request, const char *description,
                    hfv_trial_result *results, bool *same, hfv_error *error) {
    if (!hfv_sweep_log_read_head(log, error)) return false;
    if (!log->description) return true;
    if (!hfv_descriptions_match(log->description, description, HFV_MATCH_BUT_GRID, error))
        return fail_other_sweep(request->folder, error);
    if (log->shard.number != request->shard.number || log->shard.count != request->shard.count)
        return hfv_fail(error, "%s holds shard %zu/%zu, and each needs a folder of its own",
                        request->folder, log->shard.number, log->shard.count);
    hfv_error difference;
    *same = hfv_descriptions_match(log->description, description, HFV_MATCH_ALL, &difference);
    if (*same) return hfv_sweep_log_read(log, results, request->sweep->trial_count, error);

    earlier_sweep *old = calloc(1, sizeof *old);
    if (!old) return hfv_fail(error, "out of memory");
    const bool refined = refine(log, request, old, results, error);
    free(old->text);
    free(old->results);
    free(old);
    return refined;
}

static bool resume_as(hfv_sweep_log *log, const hfv_resume_request *request,
                      const char *description, hfv_trial_result *results, hfv_error *error) {
    bool same = false;
    if (!hfv_sweep_log_lock(log, request->folder, error)) return false;
    if (!request->restart && !take_up(log, request, description, results, &same, error))
        return hfv_fail(error, "%s; name another --out-dir, or discard it with --restart",
                        error->text);
    const char *other = log->description ? hfv_description_other_version(log->description) : NULL;
    if (other) hfv_warn_of_version(request->folder, other);
    if (same) return hfv_sweep_log_carry_on(log, error);

    /* The other version stays on record, since its figures stay in use. */
    char *head;
    if (asprintf(&head, "%.*s%s", other ? (int)strcspn(other, "\n") + 1 : 0, other ? other : "",
                 description) < 0)
        return hfv_fail(error, "out of memory");
    const bool begun = hfv_sweep_log_rewrite(log, request->shard, head, results,
                                             request->sweep->trial_count, error);
    free(head);
    return begun;
}

bool hfv_sweep_resume(hfv_sweep_log *log, const hfv_resume_request *request,
                      hfv_trial_result *results, hfv_error *error) {
    char *description = hfv_sweep_describe(request->sweep);
    const bool resumed = description ? resume_as(log, request, description, results, error)
                                     : hfv_fail(error, "out of memory");
    free(description);
    return resumed;
}
