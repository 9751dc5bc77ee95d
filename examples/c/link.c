// A link of 1000-bit frames: build a shortened code, send a batch through noise, and decode it.
//
//     cc link.c $(pkg-config --cflags --libs polarfec) -lm && ./a.out
#define _XOPEN_SOURCE 600 // for drand48()

#include <polarfec.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { N = 1000, K = 480, FRAMES = 200 };

static uint8_t sent[FRAMES][K / 8], received[FRAMES][K / 8], codewords[FRAMES][N / 8];
static float llrs[FRAMES][N];
static polarfec_result results[FRAMES];
static polarfec_error error;

static void must(polarfec_status status) {
    if (status != POLARFEC_OK) {
        fprintf(stderr, "polarfec: %s\n", error.message);
        exit(1);
    }
}

// BPSK sends 0 as +1. The samples serve as LLRs just as they are, because their scale does not
// matter.
static void send_through_noise(double ebn0) {
    double sigma = sqrt(N / (2.0 * K * pow(10, ebn0 / 10)));
    for (int frame = 0; frame < FRAMES; frame++) {
        for (int i = 0; i < N; i++) {
            int bit = codewords[frame][i / 8] >> (7 - i % 8) & 1;
            double noise = sqrt(-2 * log(1 - drand48())) * cos(2 * M_PI * drand48());
            llrs[frame][i] = (float)(1 - 2 * bit + sigma * noise);
        }
    }
}

int main(void) {
    polarfec_code_options shape = {
        .size = sizeof shape, .n = N, .k = K, .crc = "crc24c", .construction = "ga"};
    polarfec_encoder_options sending = {.size = sizeof sending, .packed = true};
    polarfec_decoder_options receiving = {.size = sizeof receiving, .packed = true, .list_size = 8};
    polarfec_code *code, *loaded;
    polarfec_encoder *encoder;
    polarfec_decoder *decoder;

    must(polarfec_code_create(&code, &shape, &error));
    must(polarfec_encoder_create(&encoder, code, &sending, &error));
    // The far end needs only this text.
    const char *saved = polarfec_code_save(code);
    must(polarfec_code_load(&loaded, saved, strlen(saved), &error));
    must(polarfec_decoder_create(&decoder, loaded, &receiving, &error));
    polarfec_code_free(code);
    polarfec_code_free(loaded);

    for (int frame = 0; frame < FRAMES; frame++)
        for (int i = 0; i < K / 8; i++)
            sent[frame][i] = (uint8_t)lrand48();
    must(polarfec_encode(encoder, (uint8_t *)codewords, sizeof codewords, (uint8_t *)sent,
                         sizeof sent, &error));

    int intact = 0;
    for (double ebn0 = 1; ebn0 <= 2.5; ebn0 += 0.5) {
        send_through_noise(ebn0);
        must(polarfec_decode(decoder, (uint8_t *)received, sizeof received, results, FRAMES, llrs,
                             FRAMES * N, POLARFEC_FLOAT32, &error));
        int passed = intact = 0;
        for (int frame = 0; frame < FRAMES; frame++) {
            passed += results[frame].ok;
            intact += memcmp(received[frame], sent[frame], K / 8) == 0;
        }
        printf("Eb/N0 %.1f dB: of %d frames, %3d pass the CRC and %3d are intact\n", ebn0, FRAMES,
               passed, intact);
    }

    polarfec_encoder_free(encoder);
    polarfec_decoder_free(decoder);
    return intact < 0.95 * FRAMES;
}
