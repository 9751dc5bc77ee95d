// Blind decoding of a 5G control channel. A phone does not know where in a slot its DCIs are, or
// whether there are any, so it decodes 44 candidates and keeps those whose CRC fits one of its
// RNTIs.
//
//     cc blind_decode.c $(pkg-config --cflags --libs polarfec) -lm && ./a.out [SLOTS]
#define _XOPEN_SOURCE 600 // for clock_gettime() and drand48()

#include <polarfec.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { A = 40, LEVELS = 5, BITS_PER_LEVEL = 108, MAX_E = BITS_PER_LEVEL << (LEVELS - 1) };
enum { CANDIDATES = 44, RNTIS = 2, MAX_SLOTS = 10000 };

static const int candidates_at_level[LEVELS] = {12, 12, 10, 6, 4}; // levels 1, 2, 4, 8 and 16
static const uint16_t our_rntis[RNTIS] = {0x4601, 0xFFFE};

static polarfec_code *codes[LEVELS];
static polarfec_nr_candidate candidates[CANDIDATES];
static int16_t llrs[CANDIDATES][MAX_E];
static uint8_t messages[CANDIDATES][A];
static polarfec_error error;

static void must(polarfec_status status) {
    if (status != POLARFEC_OK) {
        fprintf(stderr, "polarfec: %s\n", error.message);
        exit(1);
    }
}

// Building a code is not real-time safe, so it is done ahead. One code serves every RNTI.
static void prepare_search_space(void) {
    int i = 0;
    for (int level = 0; level < LEVELS; level++) {
        size_t e = BITS_PER_LEVEL << level;
        must(polarfec_nr_dci(&codes[level], A, e, 0, &error));
        for (int end = i + candidates_at_level[level]; i < end; i++)
            candidates[i] = (polarfec_nr_candidate){.code = codes[level],
                                                    .llrs = llrs[i],
                                                    .llr_count = e,
                                                    .message = messages[i],
                                                    .message_size = A};
    }
}

// ---- The base station and the air

typedef struct {
    int candidate;
    uint8_t payload[A];
} Dci;

static double gaussian(void) { return sqrt(-2 * log(1 - drand48())) * cos(2 * M_PI * drand48()); }

// Fills every candidate with noise, and adds a DCI for each RNTI to one of them.
static void receive_slot(polarfec_encoder *encoder, Dci sent[RNTIS]) {
    const double noise = 100, signal = 200;
    for (int i = 0; i < CANDIDATES; i++)
        for (size_t j = 0; j < candidates[i].llr_count; j++)
            llrs[i][j] = (int16_t)(noise * gaussian());

    for (int r = 0; r < RNTIS; r++) {
        int i = sent[r].candidate = r + RNTIS * (int)(lrand48() % (CANDIDATES / RNTIS));
        for (int j = 0; j < A; j++)
            sent[r].payload[j] = lrand48() & 1;
        uint8_t codeword[MAX_E];
        must(polarfec_encoder_set_code(encoder, candidates[i].code, &error));
        must(
            polarfec_nr_encode(encoder, codeword, MAX_E, sent[r].payload, A, our_rntis[r], &error));
        for (size_t j = 0; j < candidates[i].llr_count; j++)
            llrs[i][j] += (int16_t)(codeword[j] ? -signal : signal);
    }
}

// ---- The phone

static double microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e6 + now.tv_nsec / 1e3;
}

static int compare(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(int argc, char **argv) {
    int slots = argc > 1 ? atoi(argv[1]) : 3;
    if (slots < 1 || slots > MAX_SLOTS)
        return fprintf(stderr, "the number of slots must be from 1 to %d\n", MAX_SLOTS), 2;

    polarfec_encoder *encoder;
    polarfec_decoder *decoder;
    polarfec_decoder_options options = {.size = sizeof options, .list_size = 8};
    polarfec_nr_rntis rntis = {.values = our_rntis, .count = RNTIS};
    must(polarfec_nr_encoder_create(&encoder, NULL, &error));
    must(polarfec_nr_decoder_create(&decoder, &options, &error));
    prepare_search_space();

    static double times[MAX_SLOTS];
    int found = 0, matches = 0;
    for (int slot = 0; slot < slots; slot++) {
        Dci sent[RNTIS];
        receive_slot(encoder, sent);

        double start = microseconds();
        must(polarfec_nr_blind_decode(decoder, candidates, CANDIDATES, POLARFEC_INT16, &rntis,
                                      &error));
        times[slot] = microseconds() - start;

        for (int i = 0; i < CANDIDATES; i++) {
            polarfec_result result = candidates[i].result;
            matches += result.ok;
            if (result.ok && slot < 3)
                printf("slot %d, candidate %2d, level %2zu: RNTI 0x%04x, quality %.2f\n", slot, i,
                       candidates[i].llr_count / BITS_PER_LEVEL, result.syndrome, result.quality);
        }
        for (int r = 0; r < RNTIS; r++) {
            const polarfec_nr_candidate *c = &candidates[sent[r].candidate];
            found += c->result.ok && c->result.syndrome == our_rntis[r] &&
                     memcmp(c->message, sent[r].payload, A) == 0;
        }
    }
    qsort(times, slots, sizeof *times, compare);
    printf("found %d of %d DCIs, with %d false alarms\n", found, RNTIS * slots, matches - found);
    printf("a slot of %d DCI candidates at list 8, p50: %.1f us\n", CANDIDATES, times[slots / 2]);

    for (int level = 0; level < LEVELS; level++)
        polarfec_code_free(codes[level]);
    polarfec_encoder_free(encoder);
    polarfec_decoder_free(decoder);
    return found < 0.99 * RNTIS * slots;
}
