// The kernel's only entry, from C and from Go.
#include "kernel.h"

// A batch with fewer frames than this is slower than its frames one by one.
enum { MIN_BATCH = BATCH / 4 + 2 };

void run_job(Job *job) {
    job->status = STATUS_DONE;
    if (job->task == TASK_ENCODE) return encode(job);
    if (job->task == TASK_LIST) return read_out(job);

    size_t frame = 0;
    while (job->frames - frame >= MIN_BATCH && job->settings.scratch.batch >= BATCH && job->plan->num_segments == 1) {
        size_t count = MIN(job->frames - frame, (size_t)BATCH);
        decode_batch(job, frame, count);
        if (job->status != STATUS_DONE) return;
        frame += count;
    }
    decode(job, frame);
}
