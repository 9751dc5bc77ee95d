// Times what the library costs a real-time host, apart from the coding itself. Each line of output
// has the form "what: value unit".
#include "timing.h"

#include "../../../capi/private.h" // for a decoder's job and kernel

#include <math.h>

static int compare(const void *a, const void *b) {
    int64_t x = *(const int64_t *)a, y = *(const int64_t *)b;
    return (x > y) - (x < y);
}

static double percentile(int64_t *times, size_t count, double percent) {
    qsort(times, count, sizeof *times, compare);
    return times[(size_t)(percent / 100 * count)];
}

static polarfec_decoder *new_decoder(polarfec_code_options shape, size_t list_size) {
    polarfec_code *code;
    polarfec_decoder *decoder;
    polarfec_decoder_options options = {.size = sizeof options, .list_size = list_size};
    shape.size = sizeof shape;
    must(polarfec_code_create(&code, &shape, &error));
    must(polarfec_decoder_create(&decoder, code, &options, &error));
    polarfec_code_free(code);
    return decoder;
}

// Alternates calls through the header with calls of the bare kernel on the same job. The code is
// tiny, so that the difference is not lost in the kernel's own time.
static void time_front_end(void) {
    enum { N = 8, K = 4, RUNS = 2000, CALLS = 200 };
    polarfec_decoder *decoder = new_decoder((polarfec_code_options){.n = N, .k = K}, 1);
    Runner *runner = &decoder->runner;
    const float llrs[N] = {-4, 4, -4, 4, 4, -4, 4, -4};
    uint8_t message[K];
    polarfec_result result;
    static int64_t differences[RUNS];
    for (int run = 0; run < RUNS && runner->entry; run++) {
        int64_t start = nanoseconds();
        for (int call = 0; call < CALLS; call++)
            must(polarfec_decode(decoder, message, K, &result, 1, llrs, N, POLARFEC_FLOAT32,
                                 &error));
        int64_t middle = nanoseconds();
        for (int call = 0; call < CALLS; call++)
            runner->entry(&runner->job);
        differences[run] = (middle - start) - (nanoseconds() - middle);
    }
    if (runner->entry)
        printf("a call, over the bare kernel: %.2f ns\n",
               percentile(differences, RUNS, 50) / CALLS);
    polarfec_decoder_free(decoder);
}

static double gaussian(void) { return sqrt(-2 * log(1 - drand48())) * cos(2 * M_PI * drand48()); }

// Sleeps between frames, as a thread does that wakes once a slot.
static void time_spaced_calls(void) {
    enum { N = 1024, K = 488, CALLS = 10000, SLOT_NANOSECONDS = 500000 };
    polarfec_decoder *decoder =
        new_decoder((polarfec_code_options){.n = N, .k = K, .crc = "crc24c"}, 8);
    const double sigma = sqrt(N / (2.0 * K * pow(10, 0.2))); // Eb/N0 = 2 dB
    float llrs[N];
    uint8_t message[K];
    polarfec_result result;
    static int64_t times[CALLS];
    for (int call = 0; call < CALLS; call++) {
        int64_t next_slot = (nanoseconds() / SLOT_NANOSECONDS + 1) * SLOT_NANOSECONDS;
        for (int i = 0; i < N; i++)
            llrs[i] = 1 + sigma * gaussian();
        struct timespec wake = {next_slot / 1000000000, next_slot % 1000000000};
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &wake, NULL);
        int64_t start = nanoseconds();
        must(polarfec_decode(decoder, message, K, &result, 1, llrs, N, POLARFEC_FLOAT32, &error));
        times[call] = nanoseconds() - start;
    }
    static const double percents[] = {50, 99, 99.9};
    for (size_t i = 0; i < sizeof percents / sizeof *percents; i++)
        printf("list 8 on code D, a call every 500 us, p%g: %.2f us\n", percents[i],
               percentile(times, CALLS, percents[i]) / 1e3);
    polarfec_decoder_free(decoder);
}

static void time_preparing(bool uplink, size_t a, size_t e) {
    enum { RUNS = 2000 };
    static int64_t times[RUNS];
    for (int run = 0; run < RUNS; run++) {
        polarfec_code *code;
        int64_t start = nanoseconds();
        must(uplink ? polarfec_nr_uci(&code, a, e, &error)
                    : polarfec_nr_dci(&code, a, e, 0, &error));
        times[run] = nanoseconds() - start;
        polarfec_code_free(code);
    }
    printf("preparing a %s with A = %zu and E = %zu, p50: %.2f us\n", uplink ? "UCI" : "DCI", a, e,
           percentile(times, RUNS, 50) / 1e3);
}

int main(void) {
    time_front_end();
    time_spaced_calls();
    time_preparing(false, 140, 1728);
    time_preparing(true, 1706, 16385);
    return 0;
}
