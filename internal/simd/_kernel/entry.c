// The kernel's only entry, from C and from Go.
#include "kernel.h"

void run_job(Job *job) {
    job->status = STATUS_DONE;
    if (job->task == TASK_ENCODE) encode(job);
    else decode(job);
}
