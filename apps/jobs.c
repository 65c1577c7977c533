#include "apps/jobs.h"

#include "apps/interrupt.h"
#include "dsp/maths.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

typedef struct {
    atomic_size_t next;
    size_t count;
    hfv_job_fn *job;
    void *user;
} job_queue;

int hfv_core_count(void) {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

static void *work(void *user) {
    job_queue *queue = user;
    while (!hfv_interrupted()) {
        const size_t index = atomic_fetch_add(&queue->next, 1);
        if (index >= queue->count) break;
        queue->job(queue->user, index);
    }
    return NULL;
}

void hfv_run_jobs(size_t count, int threads, hfv_job_fn *job, void *user) {
    job_queue queue = {.count = count, .job = job, .user = user};
    const int most = hfv_clamp_int(threads ? threads : hfv_core_count(), 1, HFV_MAX_THREADS);
    const size_t wanted = hfv_min_size(count, (size_t)most);
    pthread_t workers[HFV_MAX_THREADS];
    size_t started = 0;
    /* A thread that cannot be had only makes the run slower. */
    while (started + 1 < wanted && pthread_create(&workers[started], NULL, work, &queue) == 0)
        started++;
    work(&queue);
    while (started > 0) pthread_join(workers[--started], NULL);
}
