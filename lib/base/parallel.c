/* Shares the iterations of a loop among a pool of threads, which are started when first needed. */
#include "base/parallel.h"

#include "base/cgroup.h"

#include <math.h>
#include <mpfr.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <unistd.h>

/* Time steps hand out work every few microseconds, too often to sleep in between. So an idle
 * thread first polls, yielding its core to any other process that wants it. */
enum { POLLS = 2000 };

/* Work of fewer nanoseconds than this gains too little to pay for handing it to other threads. */
static const double WORTH_SHARING_NS = 2e4;

/* Each thread takes its share in about this many batches, so that uneven tasks even out. */
enum { BATCHES_PER_THREAD = 16 };

struct job {
    parallel_task *task;
    void *context;
    size_t count, grain;
    atomic_size_t next;
};

static struct {
    size_t threads, started;
    _Atomic(struct job *) job;
    atomic_size_t posted, helping, sleeping;
    pthread_mutex_t lock;
    pthread_cond_t wake, idle;
} pool = {.threads = 1,
          .lock = PTHREAD_MUTEX_INITIALIZER,
          .wake = PTHREAD_COND_INITIALIZER,
          .idle = PTHREAD_COND_INITIALIZER};

static _Thread_local bool inside_task;

static size_t allowed_cores(void) {
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (size_t)CPU_COUNT(&allowed);
#endif
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (size_t)online : 1;
}

/* Threads beyond the quota would spend it on waiting for each other. */
size_t parallel_cores(void) {
    return (size_t)fmin((double)allowed_cores(), ceil(cgroup_processor_quota("")));
}

void parallel_set_threads(size_t threads) {
    pool.threads = mpfr_buildopt_tls_p() ? threads : 1;
}

void parallel_prepare_thread(void) {
    mpfr_set_emin(mpfr_get_emin_min());
    mpfr_set_emax(mpfr_get_emax_max());
}

static void work_on(struct job *job) {
    size_t first;
    while ((first = atomic_fetch_add(&job->next, job->grain)) < job->count)
        for (size_t i = first; i < first + job->grain && i < job->count; i++)
            job->task(job->context, i);
}

/* Waits until the counter equals `value` or, if `equal` is false, until it differs from it. */
static void await(const atomic_size_t *counter, size_t value, bool equal, pthread_cond_t *signal) {
    for (int poll = 0; poll < POLLS; poll++) {
        if ((*counter == value) == equal)
            return;
        sched_yield();
    }
    pthread_mutex_lock(&pool.lock);
    pool.sleeping++;
    while ((*counter == value) != equal)
        pthread_cond_wait(signal, &pool.lock);
    pool.sleeping--;
    pthread_mutex_unlock(&pool.lock);
}

static void notify(pthread_cond_t *signal) {
    if (pool.sleeping == 0)
        return;
    pthread_mutex_lock(&pool.lock);
    pthread_cond_broadcast(signal);
    pthread_mutex_unlock(&pool.lock);
}

static void *worker(void *unused) {
    inside_task = true;
    parallel_prepare_thread();
    for (size_t seen = 0;;) {
        await(&pool.posted, seen, false, &pool.wake);
        seen = pool.posted;
        /* The caller keeps the job alive while `helping` is not zero, so it is raised first. */
        pool.helping++;
        struct job *job = pool.job;
        if (job)
            work_on(job);
        if (--pool.helping == 0)
            notify(&pool.idle);
    }
    return unused;
}

static void start_workers(size_t wanted) {
    for (; pool.started < wanted && pool.started + 1 < pool.threads; pool.started++) {
        pthread_t thread;
        if (pthread_create(&thread, NULL, worker, NULL) != 0) {
            pool.threads = pool.started + 1;
            return;
        }
        pthread_detach(thread);
    }
}

void parallel_for(size_t count, double nanoseconds, parallel_task *task, void *context) {
    if (inside_task || pool.threads < 2 || count < 2 || nanoseconds < WORTH_SHARING_NS) {
        for (size_t i = 0; i < count; i++)
            task(context, i);
        return;
    }
    struct job job = {task, context, count, 1 + count / (BATCHES_PER_THREAD * pool.threads), 0};
    start_workers(count - 1);
    pool.job = &job;
    pool.posted++;
    notify(&pool.wake);
    inside_task = true;
    work_on(&job);
    inside_task = false;
    pool.job = NULL;
    await(&pool.helping, 0, true, &pool.idle);
}
