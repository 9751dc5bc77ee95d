// Decoding frames and writing out every path.
#include "ledger.h"
#include "verdict.h"

// rank_by_fit orders a frame's paths exactly. Far behind the best one, saturation bends their own
// metrics.
INLINE void rank_by_fit(const Job *job, const Codewords *found, size_t frame, const Input *input) {
    size_t first = frame * found->lanes, length = job->plan->size.length;
    uint16_t *ranking = SCRATCH(uint16_t, job, ranking) + first;
    int64_t *against = SCRATCH(int64_t, job, fits);
    for (size_t rank = 0; rank < found->paths; rank++) {
        uint16_t path = ranking[rank];
        against[path] =
            weigh(input->channel, take_codeword(job, found, first + path), length).against;
        size_t place = rank;
        for (; place > 0 && against[ranking[place - 1]] > against[path]; place--)
            ranking[place] = ranking[place - 1];
        ranking[place] = path;
    }
}

INLINE void write_list(const Job *job, const Codewords *found, size_t frame, const Input *input,
                       size_t index) {
    const Plan *p = job->plan;
    uint8_t *messages = buffer_at(job, BUFFER_OUTPUT, index);
    char *results = buffer_at(job, BUFFER_RESULTS, index);
    uint64_t *message = SCRATCH(uint64_t, job, message);
    if (found->paths > 1) rank_by_fit(job, found, frame, input);
    for (size_t rank = 0; rank < found->paths; rank++) {
        uint32_t syndrome =
            extract(job, p->segments, found, lane_of(job, found, frame, rank), message);
        write_bits(job, messages + rank * frame_bytes(job, p->size.k), message, p->size.k);
        if (!results) continue;
        Verdict verdict = {.ok = true};
        judge(job, fit_of(job, input), syndrome, &verdict);
        write_result((Result *)results + rank, verdict);
    }
}

_Static_assert(sizeof(Input) <= FRAME_STATE_BYTES, "the workspace has this room for it");

void read_out(Job *job) {
    Step step = job->settings.steps[job->settings.num_steps - 1];
    Input *inputs = SCRATCH(Input, job, frames);
    Search search;
    search.block = job->plan->segments;
    search.list_size = step.list_size;
    for (size_t first = 0; first < job->frames && job->status == STATUS_DONE;
         first += search.frames) {
        bool side_by_side = job->frames - first >= step.min_frames;
        search.frames = side_by_side ? MIN(job->frames - first, (size_t)step.frames) : 1;
        for (int i = 0; i < search.frames; i++) {
            Frame frame = frame_at(job, first + i);
            search.channels[i] = inputs[i].channel =
                SCRATCH(int16_t, job, channel) + i * channel_stride(job);
            if (!load(job, frame.buffers, 0, MAX_DEPTH, &inputs[i])) {
                job->bad_frame = first + i;
                search.frames = i; // the frames before a bad one are still owed
                break;
            }
            note_scale(job, i, &inputs[i]);
            if (inputs[i].depth > 0) search.frames = MAX(i, 1); // one that may go again goes alone
        }
        if (search.frames == 0) return;
        Codewords found;
        for (;;) {
            found = run_algorithm(side_by_side ? step.batch : step.single, job, &search);
            if (inputs->depth > 0) take_codeword(job, &found, lane_of(job, &found, 0, 0));
            if (!is_refuted(job, inputs)) break;
            Frame frame = frame_at(job, first);
            load(job, frame.buffers, 0, inputs->depth - 1, inputs);
        }
        for (int i = 0; i < search.frames; i++) write_list(job, &found, i, &inputs[i], first + i);
        job->paths = found.paths;
    }
}
