// Decoding a batch: SC on all its frames at once, then a list for each that needs one.
#include "verdict.h"

void decode_batch(Job *restrict job, size_t first, size_t count) {
    const Plan *p = job->plan;
    int16_t *channels = SCRATCH(int16_t, job, channel);
    Input inputs[BATCH];
    for (size_t i = 0; i < count; i++) {
        inputs[i].channel = channels + i * (p->size.length + BATCH_GAP);
        if (!load(job, first + i, 0, &inputs[i])) count = i;
    }
    // The codewords lie above those of the lists that may follow.
    uint16_t *bits = SCRATCH(uint16_t, job, bits) + MAX_LIST * p->size.length / LEAF;
    sc_batch(job, channels, bits);

    for (size_t i = 0; i < count; i++) {
        uint32_t syndrome = extract(job, p->segments, bits + i, BATCH);
        if (job->settings.list_size > 1 && !accepts(job, syndrome)) {
            syndrome = choose(job, p->segments, inputs[i].channel, next_size(job, 1));
        }
        Verdict verdict = {.ok = true};
        judge(job, &inputs[i], syndrome, &verdict);
        hand_over(job, first + i, verdict);
    }
}
