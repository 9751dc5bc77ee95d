// Decoding around the tree: batches, adaptive retries, the CRC and the verdict.
#include "packed.h"
#include "weigh.h"

// Paths are what a tree decoder left.
typedef struct {
    const uint16_t *bits;
    size_t lanes, count;
    uint16_t ranking[MAX_LIST];
} Paths;

// A Verdict adds up over a frame's segments, in the caller's units.
typedef struct {
    double against, total;
    uint32_t syndrome;
    bool ok;
} Verdict;

INLINE void search(const Job *job, const Block *block, const int16_t *channel, int size, Paths *paths) {
    uint16_t *bits = SCRATCH(uint16_t, job, bits);
    paths->bits = bits;
    if (size == 1) {
        decode_single(job, block, channel, bits);
        paths->lanes = paths->count = 1, paths->ranking[0] = 0;
    } else if (size <= 8) {
        paths->lanes = 8, paths->count = decode_list8(job, block, channel, size, paths->ranking);
    } else if (size <= 16) {
        paths->lanes = 16, paths->count = decode_list16(job, block, channel, size, paths->ranking);
    } else {
        paths->lanes = 32, paths->count = decode_list32(job, block, channel, size, paths->ranking);
    }
}

// extract puts a path in the workspace's codeword and message, and returns its syndrome.
INLINE uint32_t extract(const Job *job, const Block *block, const Paths *paths, size_t rank) {
    const Plan *p = job->plan;
    uint64_t *x = SCRATCH(uint64_t, job, codeword), *message = SCRATCH(uint64_t, job, message);
    const uint16_t *bits = paths->bits + paths->ranking[rank];
    size_t lanes = paths->lanes, words = p->size.length / 64;
    *(Quad *)x = 0;
    if (lanes == 1) {
        for (size_t i = 0; i < words; i++) x[i] = LOAD(uint64_t, bits + 4 * i);
    } else {
        for (size_t i = 0; i < words; i++, bits += 4 * lanes) {
            x[i] = bits[0] | (uint64_t)bits[lanes] << 16 | (uint64_t)bits[2 * lanes] << 32 | (uint64_t)bits[3 * lanes] << 48;
        }
    }
    uint64_t *u = x;
    if (!p->systematic) transform((Quad *)(u = SCRATCH(uint64_t, job, spare)), (Quad *)x, quads_of(p));
    for (const Move *m = TABLE(Move, p, block->moves), *end = m + block->moves.count; m < end; m++) {
        uint64_t *word = message + m->message_word;
        *word = (*word & ~m->message_mask) | moved(u[m->code_word], m->code_mask, m->message_mask);
    }
    return reflect(p, crc(p, block, message) ^ (uint32_t)message[words_of(p->size.k)]);
}

INLINE bool accepts(const Job *job, uint32_t syndrome) {
    if (syndrome >> job->plan->mask_width) return false;
    for (size_t i = 0; i < job->mask_count; i++) {
        if (job->masks[i] == syndrome) return true;
    }
    return job->mask_count == 0 && (job->any_mask || syndrome == job->plan->mask);
}

// choose extracts the best path that passes the CRC, or else the best path, and
// returns its syndrome. If paths is not empty, it holds the result of SC.
INLINE uint32_t choose(const Job *job, const Block *block, const int16_t *channel, Paths *paths) {
    int full = job->settings.list_size;
    uint32_t tries = job->settings.crc_paths ? job->settings.crc_paths : job->plan->crc_paths;
    for (int size = job->settings.adaptive ? 1 : full;; size = size == 1 ? MIN(full, 8) : full) {
        if (size > 1 || paths->count == 0) search(job, block, channel, size, paths);
        size_t count = tries ? MIN(paths->count, (size_t)tries) : paths->count;
        // After the longest list, the round ends at the best path again.
        for (size_t rank = 0; rank < count + (size == full && count > 1); rank++) {
            uint32_t syndrome = extract(job, block, paths, rank < count ? rank : 0);
            if (accepts(job, syndrome) || (size == full && (rank == count || count == 1))) return syndrome;
        }
    }
}

// judge adds the extracted path to a verdict.
INLINE void judge(const Job *job, const Input *input, uint32_t syndrome, Verdict *v) {
    if (!job->results) return;
    const uint64_t *x = SCRATCH(uint64_t, job, codeword);
    __builtin_assume(x != NULL);
    Weight weight = weigh(input->channel, x, job->plan->size.length);
    int64_t total = job->plan->grain ? input->total : weight.total;
    v->against += (double)(weight.against + input->lost) * input->unit;
    v->total += (double)total * input->unit;
    v->syndrome |= syndrome;
    v->ok &= accepts(job, v->syndrome) && total != 2 * input->lost;
}

// hand_over writes the extracted message and its verdict as the index-th output.
INLINE void hand_over(const Job *job, size_t index, Verdict v) {
    size_t k = job->plan->size.k;
    write_bits(job, (uint8_t *)job->output + index * frame_bytes(job, k), SCRATCH(uint64_t, job, message), k);
    if (!job->results) return;
    double noise = (double)job->plan->noise_share * v.total;
    Result result = {v.against, noise > 0 ? (float)(1 - v.against / noise) : 0, v.syndrome, v.ok, {0}};
    STORE(job->results + index, result);
}

INLINE void decode_whole_list(Job *job) {
    const Block *block = job->plan->segments;
    Input input = {.channel = SCRATCH(int16_t, job, channel)};
    Paths paths;
    if (!load(job, 0, 0, &input)) return;
    search(job, block, input.channel, job->settings.list_size, &paths);
    for (size_t rank = 0; rank < paths.count; rank++) {
        Verdict verdict = {.ok = true};
        judge(job, &input, extract(job, block, &paths, rank), &verdict);
        hand_over(job, rank, verdict);
    }
    job->paths = paths.count;
}

// A batch with fewer frames than this is slower than its frames one by one.
enum { MIN_BATCH = BATCH / 4 + 2 };

void decode(Job *job) {
    const Plan *p = job->plan;
    if (job->task == TASK_LIST) return decode_whole_list(job);

    bool batches = job->settings.scratch.batch >= BATCH && p->num_segments == 1;
    int16_t *channels = SCRATCH(int16_t, job, channel);
    // A batch's codewords lie above those of the lists that may retry its frames.
    uint16_t *batch_bits = SCRATCH(uint16_t, job, bits) + MAX_LIST * p->size.length / LEAF;
    Input inputs[BATCH];
    for (size_t first = 0, count; first < job->frames && job->status == STATUS_DONE; first += count) {
        bool batch = batches && job->frames - first >= MIN_BATCH;
        size_t wanted = batch ? MIN(job->frames - first, (size_t)BATCH) : 1;
        for (count = 0; count < wanted; count++) {
            inputs[count].channel = channels + count * (p->size.length + BATCH_GAP);
            if (!load(job, first + count, 0, &inputs[count])) break;
        }
        if (batch) decode_batch(job, channels, batch_bits);

        for (size_t i = 0; i < count; i++) {
            Verdict verdict = {.ok = true};
            for (size_t segment = 0; segment < p->num_segments; segment++) {
                if (segment > 0 && !load(job, first, segment, inputs)) return;
                Paths paths;
                paths.bits = batch_bits, paths.lanes = BATCH, paths.count = batch, paths.ranking[0] = i;
                judge(job, &inputs[i], choose(job, &p->segments[segment], inputs[i].channel, &paths), &verdict);
            }
            hand_over(job, first + i, verdict);
        }
    }
}
