// Decoding one frame and writing out every path.
#include "verdict.h"

// rank_by_fit orders the paths exactly. Far behind the best one, saturation bends their own
// metrics.
INLINE void rank_by_fit(const Job *job, const Block *block, const Codewords *found,
                        const int16_t *channel) {
    uint16_t *ranking = SCRATCH(uint16_t, job, ranking);
    int64_t *against = SCRATCH(int64_t, job, fits);
    for (size_t rank = 0; rank < found->paths; rank++) {
        uint16_t lane = ranking[rank];
        extract(job, block, found, lane, SCRATCH(uint64_t, job, message));
        against[lane] =
            weigh(channel, SCRATCH(uint64_t, job, codeword), job->plan->size.length).against;
        size_t place = rank;
        for (; place > 0 && against[ranking[place - 1]] > against[lane]; place--)
            ranking[place] = ranking[place - 1];
        ranking[place] = lane;
    }
}

void read_out(Job *job) {
    const Block *block = job->plan->segments;
    Input input = {.channel = SCRATCH(int16_t, job, channel)};
    job->bad_frame = 0;
    Frame frame = frame_at(job, 0);
    if (!load(job, frame.buffers, 0, &input)) return;

    Step step = job->settings.steps[job->settings.num_steps - 1];
    Search search;
    search.block = block;
    search.channels[0] = input.channel;
    search.frames = 1;
    search.list_size = step.list_size;
    Codewords found = run_algorithm(step.single, job, &search);
    if (found.paths > 1) rank_by_fit(job, block, &found, input.channel);

    uint64_t *message = SCRATCH(uint64_t, job, message);
    for (size_t rank = 0; rank < found.paths; rank++) {
        uint32_t syndrome = extract(job, block, &found, lane_of(job, &found, 0, rank), message);
        write_bits(job, buffer_at(job, BUFFER_OUTPUT, rank), message, job->plan->size.k);
        Result *result = buffer_at(job, BUFFER_RESULTS, rank);
        if (!result) continue;
        Verdict verdict = {.ok = true};
        judge(job, fit_of(job, &input), syndrome, &verdict);
        write_result(result, verdict);
    }
    job->paths = found.paths;
}
