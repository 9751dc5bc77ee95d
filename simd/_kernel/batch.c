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

    uint32_t syndromes[BATCH];
    Fit fits[BATCH];
    for (size_t i = 0; i < count; i++) {
        syndromes[i] = extract(job, p->segments, bits + 4 * i, BATCH, true);
        if (job->settings.list_size > 1 && !accepts(job, syndromes[i])) {
            syndromes[i] = choose(job, p->segments, inputs[i].channel, next_size(job, 1));
        }
        fits[i] = fit_of(job, &inputs[i]);
        write_message(job, first + i);
    }
    // In a loop of their own, the frames' roots and quotients overlap.
    for (size_t i = 0; i < count; i++) {
        Verdict verdict = {.ok = true};
        judge(job, fits[i], syndromes[i], &verdict);
        write_result(job, first + i, verdict);
    }
}
