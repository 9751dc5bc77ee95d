// Codewords that GNU Radio made, and what its SC decoder made of noisy ones.
#include "vectors.h"

enum { MAX_N = 4096 };

static int noisy_lines;

static void check_line(void) {
    static double values[MAX_N];
    static uint32_t frozen[MAX_N];
    static uint8_t frozen_values[MAX_N], message[MAX_N], codeword[MAX_N];
    size_t n = number("N"), k = number("K");
    CHECK(numbers(values, "frozen_positions") == n - k);
    for (size_t i = 0; i < n - k; i++)
        frozen[i] = (uint32_t)values[i];
    polarfec_code *code =
        NEW_CODE(.n = n, .bit_reversed = true,
                 .systematic = field_is("encoder", "polar_encoder_systematic"),
                 .frozen_positions = frozen, .frozen_position_count = n - k,
                 .frozen_values = frozen_values,
                 .frozen_value_count = read_bits(frozen_values, field("frozen_values")));
    polarfec_encoder *encoder = NEW_ENCODER(code);
    polarfec_decoder *decoder = NEW_DECODER(code, .arithmetic = "float");
    MUST(polarfec_encode(encoder, codeword, n, message, read_bits(message, field("info")), &error));

    if (field_is("is_systematic", "false")) {
        // GNU Radio's codeword does not show the message here, but ours must.
        const uint32_t *info = polarfec_code_info_positions(code, NULL);
        for (size_t i = 0; i < k; i++) {
            size_t reversed = 0;
            for (size_t bit = 1; bit < n; bit *= 2)
                reversed = 2 * reversed + !!(info[i] & bit);
            CHECK(codeword[reversed] == message[i]);
        }
    } else {
        CHECK(bits_are(codeword, field("coded")));
        if (field("soft")) {
            CHECK(numbers(values, "soft") == n);
            for (size_t i = 0; i < n; i++)
                values[i] = -values[i]; // to GNU Radio, positive means 1
            MUST(
                polarfec_decode(decoder, message, k, NULL, 0, values, n, POLARFEC_FLOAT64, &error));
            CHECK(bits_are(message, field("sc_output")));
            noisy_lines++;
        }
    }
    polarfec_decoder_free(decoder);
    polarfec_encoder_free(encoder);
    polarfec_code_free(code);
}

static void vectors(void) {
    noisy_lines = 0;
    CHECK(each_line("codec/testdata/gnuradio-vectors.jsonl", check_line) == 40 &&
          noisy_lines >= 20);
}

static void tests(void) { RUN(vectors); }

int main(void) {
    on_each_kernel(tests);
    return 0;
}
