// Codes with dynamic frozen bits, their matrices and distances, and other programs' framing.
#include "check.h"

static const uint32_t info[] = {6, 7, 10, 11, 12, 13, 14, 15};

static void one_code_in_four_forms(void) {
    const polarfec_constraint rules[] = {{8, info, 1}, {9, info, 2}};
    polarfec_code *pac =
        NEW_CODE(.n = 16, .info_positions = info, .info_position_count = 8, .convolution = "133");
    polarfec_code *listed = NEW_CODE(.n = 16, .info_positions = info, .info_position_count = 8,
                                     .dynamic_frozen = rules, .dynamic_frozen_count = 2);
    polarfec_code *spanned, *checked;
    uint8_t matrix[8 * 16];
    size_t rows;
    FAILS(polarfec_code_generator_matrix(pac, NULL, 0, &rows, &error), SIZE, "take 128");
    CHECK(rows == 8);
    MUST(polarfec_code_generator_matrix(pac, matrix, sizeof matrix, &rows, &error));
    MUST(polarfec_code_from_generator(&spanned, matrix, rows, 16, NULL, &error));
    uint8_t kept[sizeof matrix];
    MUST(polarfec_code_generator_matrix(spanned, kept, sizeof kept, &rows, &error));
    CHECK(memcmp(kept, matrix, sizeof kept) == 0);
    MUST(polarfec_code_parity_check_matrix(pac, matrix, sizeof matrix, &rows, &error));
    MUST(polarfec_code_from_parity_checks(&checked, matrix, rows, 16, CODE_OPTIONS(), &error));
    CHECK(strcmp(polarfec_code_save(checked), polarfec_code_save(listed)) == 0);
    polarfec_code_free(pac);
    polarfec_code_free(listed);
    polarfec_code_free(spanned);
    polarfec_code_free(checked);
}

static void bad_matrices(void) {
    polarfec_code *code;
    const uint8_t matrix[] = {1, 1, 0, 2};
    FAILS(polarfec_code_from_generator(&code, matrix, 1, 4, NULL, &error), ARGUMENT, "column 3");
    FAILS(polarfec_code_from_generator(&code, matrix, 1, 3, NULL, &error), ARGUMENT, "power of two");
    FAILS(polarfec_code_from_generator(&code, matrix, 1, 0, NULL, &error), ARGUMENT, "rows of 0");
    FAILS(polarfec_code_from_generator(&code, matrix, SIZE_MAX, 4, NULL, &error), ARGUMENT, "needs");
    FAILS(polarfec_code_from_parity_checks(&code, NULL, 1, 4, NULL, &error), NULL, "matrix");
    CHECK(!code);
}

static void distance(void) {
    polarfec_code *code = NEW_CODE(.n = 32, .k = 16, .construction = "reed-muller",
                                   .convolution = "133");
    polarfec_distance d;
    MUST(polarfec_code_minimum_distance(code, &d, 0, &error));
    CHECK(d.exact && d.weight == 8 && d.lower_bound == 8 && d.count == 364);
    MUST(polarfec_code_minimum_distance(code, &d, 100, &error));
    CHECK(!d.exact && d.weight >= 8 && d.lower_bound <= 8);
    polarfec_code_free(code);
}

// With the lowest bit first, this is Ethernet's framing: the bytes, then their CRC-32 from its low end.
static void lowest_bit_first(void) {
    const uint8_t framed[] = "123456789\x26\x39\xf4\xcb";
    polarfec_code *checked = NEW_CODE(.n = 128, .k = 72, .crc = "crc32", .crc_start = 0xffffffff,
                                      .crc_xor = 0xffffffff);
    polarfec_code *bare = NEW_CODE(.n = 128, .k = 104);
    polarfec_encoder *encoder = NEW_ENCODER(checked, .packed = true, .bit_order = "little");
    polarfec_decoder *decoder = NEW_DECODER(bare, .packed = true, .bit_order = "little");
    uint8_t codeword[16], received[13];
    int8_t llrs[128];
    MUST(polarfec_encode(encoder, codeword, sizeof codeword, framed, 9, &error));
    for (int i = 0; i < 128; i++)
        llrs[i] = codeword[i / 8] >> i % 8 & 1 ? -1 : 1;
    MUST(polarfec_decode(decoder, received, 13, NULL, 0, llrs, 128, POLARFEC_INT8, &error));
    CHECK(memcmp(received, framed, 13) == 0);
    polarfec_encoder_free(encoder);
    polarfec_decoder_free(decoder);
    polarfec_code_free(checked);
    polarfec_code_free(bare);
}

static void tests(void) { RUN(lowest_bit_first); }

int main(void) {
    RUN(one_code_in_four_forms);
    RUN(bad_matrices);
    RUN(distance);
    on_each_kernel(tests);
    return 0;
}
