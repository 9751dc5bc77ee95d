// Decoding one frame and writing out every path.
#include "verdict.h"

// rank_by_fit orders the paths exactly. Far behind the best one, saturation bends their own metrics.
INLINE void rank_by_fit(const Job *job, const Block *block, const int16_t *channel, Paths *paths) {
    int64_t against[MAX_LIST];
    for (size_t rank = 0; rank < paths->count; rank++) {
        uint16_t *at = paths->ranking + rank, lane = *at;
        extract_ranked(job, block, paths, rank);
        against[lane] = weigh(channel, SCRATCH(uint64_t, job, codeword), job->plan->size.length).against;
        for (; at > paths->ranking && against[at[-1]] > against[lane]; at--) at[0] = at[-1];
        *at = lane;
    }
}

void read_out(Job *job) {
    const Block *block = job->plan->segments;
    Input input = {.channel = SCRATCH(int16_t, job, channel)};
    if (!load(job, 0, 0, &input)) return;
    Paths paths;
    search(job, block, input.channel, job->settings.list_size, &paths);
    rank_by_fit(job, block, input.channel, &paths);
    for (size_t rank = 0; rank < paths.count; rank++) {
        Verdict verdict = {.ok = true};
        uint32_t syndrome = extract_ranked(job, block, &paths, rank);
        judge(job, fit_of(job, &input), syndrome, &verdict);
        write_message(job, rank);
        write_result(job, rank, verdict);
    }
    job->paths = paths.count;
}
