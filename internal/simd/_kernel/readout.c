// Decoding one frame and writing out every path.
#include "verdict.h"

void read_out(Job *job) {
    const Block *block = job->plan->segments;
    Input input = {.channel = SCRATCH(int16_t, job, channel)};
    if (!load(job, 0, 0, &input)) return;
    Paths paths;
    search(job, block, input.channel, job->settings.list_size, &paths);
    for (size_t rank = 0; rank < paths.count; rank++) {
        Verdict verdict = {.ok = true};
        judge(job, &input, extract_ranked(job, block, &paths, rank), &verdict);
        hand_over(job, rank, verdict);
    }
    job->paths = paths.count;
}
