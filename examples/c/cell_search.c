// Reading the broadcast of a cell that is too weak for one burst. A phone keeps the last four
// bursts of the PBCH, and after each new one tries them together. It does not know the cell's
// timing. If the cell's period is not 20 ms, the bursts gain nothing, but the frame number is right.
//
//     cc cell_search.c $(pkg-config --cflags --libs polarfec) -lm && ./a.out
#define _XOPEN_SOURCE 600 // for drand48()

#include <polarfec.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { A = 32, E = 864, KEPT = 4, SS_BLOCK = 2, FIRST_FRAME = 580, LAST_FRAME = 620 };

static const polarfec_nr_cell cell = {.id = 726, .lmax = 4};
static polarfec_error error;

static void must(polarfec_status status) {
    if (status != POLARFEC_OK) {
        fprintf(stderr, "polarfec: %s\n", error.message);
        exit(1);
    }
}

static double gaussian(void) { return sqrt(-2 * log(1 - drand48())) * cos(2 * M_PI * drand48()); }

// The base station and the air, at an Es/N0 of -16 dB.
static void receive_burst(float llrs[E], polarfec_encoder *encoder, uint16_t sfn) {
    polarfec_nr_broadcast sent = {.sfn = sfn, .mib = {[7] = 1, [20] = 1}};
    for (int i = 1; i <= 6; i++)
        sent.mib[i] = sfn >> (10 - i) & 1;
    uint8_t payload[A], coded[E], sequence[E];
    must(polarfec_nr_pack_bch(payload, A, &cell, &sent, &error));
    must(polarfec_nr_encoder_select(encoder, POLARFEC_NR_BCH, A, E, &error));
    must(polarfec_encode(encoder, coded, E, payload, A, &error));
    must(polarfec_nr_gold(sequence, E, cell.id, SS_BLOCK * E, &error));
    for (int i = 0; i < E; i++)
        llrs[i] = (float)((coded[i] ^ sequence[i] ? -0.224 : 0.224) + gaussian());
}

int main(void) {
    polarfec_encoder *encoder;
    polarfec_decoder *decoder;
    polarfec_decoder_options options = {.size = sizeof options, .list_size = 8};
    must(polarfec_nr_encoder_create(&encoder, NULL, &error));
    must(polarfec_nr_decoder_create(&decoder, &options, &error));

    // Oldest first. Bursts that have not yet come are zeros, like those that were missed.
    static float bursts[KEPT][E];
    polarfec_nr_broadcast heard;
    polarfec_result result = {.ok = false};
    uint16_t sfn = FIRST_FRAME;
    while (!result.ok && (sfn += 2) <= LAST_FRAME) {
        memmove(bursts[0], bursts[1], (KEPT - 1) * sizeof *bursts);
        float *newest = bursts[KEPT - 1];
        receive_burst(newest, encoder, sfn);

        // Both calls are real-time.
        must(polarfec_nr_descramble(newest, E, POLARFEC_FLOAT32, cell.id, SS_BLOCK * E, &error));
        must(polarfec_nr_decode_bch(decoder, &heard, &result, &cell, bursts, KEPT * E,
                                    POLARFEC_FLOAT32, &error));
        printf("frame %d: %s\n", sfn, result.ok ? "decoded" : "nothing yet");
    }
    if (result.ok)
        printf("the cell says that this is frame %d\n", heard.sfn);

    polarfec_encoder_free(encoder);
    polarfec_decoder_free(decoder);
    return !result.ok || heard.sfn != sfn;
}
