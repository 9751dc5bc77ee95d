// Building codes, encoders and decoders, and every way to get a call wrong.
#include "check.h"

static Traffic traffic;

#define REFUSED(words, ...)                                                                        \
    do {                                                                                           \
        polarfec_code *code_ = traffic.code;                                                       \
        FAILS(polarfec_code_create(&code_, CODE_OPTIONS(__VA_ARGS__), &error), ARGUMENT, words);   \
        CHECK(code_ == NULL);                                                                      \
    } while (0)

#define DECODER_REFUSED(code, words, ...)                                                          \
    do {                                                                                           \
        polarfec_decoder *decoder_ = (polarfec_decoder *)&error;                                   \
        FAILS(polarfec_decoder_create(&decoder_, code, DECODER_OPTIONS(__VA_ARGS__), &error),      \
              ARGUMENT, words);                                                                    \
        CHECK(decoder_ == NULL);                                                                   \
    } while (0)

static void version(void) {
    unsigned major, minor, patch;
    CHECK(strcmp(polarfec_version(), POLARFEC_VERSION) == 0);
    CHECK(sscanf(POLARFEC_VERSION, "%u.%u.%u", &major, &minor, &patch) == 3);
    CHECK(polarfec_version_number() == major * 10000 + minor * 100 + patch);
    for (int status = POLARFEC_OK; status <= POLARFEC_ERROR_INTERNAL + 1; status++)
        for (int other = POLARFEC_OK; other < status; other++)
            CHECK(strcmp(polarfec_status_string(status), polarfec_status_string(other)) != 0);
}

// Checks that a code and its saved copy give the same codeword, which decodes. Frees the code.
static void check_round_trip(polarfec_code *code) {
    size_t n = polarfec_code_n(code), k = polarfec_code_k(code);
    const char *saved = polarfec_code_save(code);
    polarfec_code *loaded;
    MUST(polarfec_code_load(&loaded, saved, strlen(saved), &error));
    CHECK(strcmp(saved, polarfec_code_save(loaded)) == 0);

    uint8_t message[K], codeword[2][2 * N];
    int8_t llrs[2 * N];
    polarfec_encoder *encoder = NEW_ENCODER(code);
    MUST(polarfec_encode(encoder, codeword[0], n, traffic.messages[0], k, &error));
    MUST(polarfec_encoder_set_code(encoder, loaded, &error));
    MUST(polarfec_encode(encoder, codeword[1], n, traffic.messages[0], k, &error));
    CHECK(memcmp(codeword[0], codeword[1], n) == 0);
    for (size_t i = 0; i < n; i++)
        llrs[i] = codeword[0][i] ? -10 : 10;
    polarfec_decoder *decoder = NEW_DECODER(loaded, .list_size = 4);
    MUST(polarfec_decode(decoder, message, k, NULL, 0, llrs, n, POLARFEC_INT8, &error));
    CHECK(memcmp(message, traffic.messages[0], k) == 0);
    polarfec_decoder_free(decoder);
    polarfec_encoder_free(encoder);
    polarfec_code_free(loaded);
    polarfec_code_free(code);
}

static void constructions_and_rate_matching(void) {
    static const char *const constructions[] = {"pw", "hpw",           "epw", "ipw",
                                                "ga", "bhattacharyya", "nr",  "reed-muller"};
    static const char *const schemes[] = {"puncture-first",
                                          "puncture-last",
                                          "puncture-least-reliable",
                                          "puncture-random",
                                          "shorten-last",
                                          "shorten-bit-reversed",
                                          "shorten-most-reliable-reversed",
                                          "repeat"};
    for (size_t c = 0; c < COUNT(constructions); c++) {
        for (size_t s = 0; s < COUNT(schemes); s++) {
            IN_CASE("%s, %s", constructions[c], schemes[s]);
            polarfec_code *code =
                NEW_CODE(.n = 200, .k = 100, .crc = "crc6", .systematic = s % 2,
                         .construction = constructions[c], .rate_matching = schemes[s]);
            CHECK(polarfec_code_n(code) == 200 && polarfec_code_k(code) == 100);
            CHECK(polarfec_code_mother_length(code) == (strcmp(schemes[s], "repeat") ? 256 : 128));
            check_round_trip(code);
        }
    }
}

// Checks that two codes differ in more than the description that is saved with them.
#define SAME_LABEL .label = "x"
static void check_differ(polarfec_code *a, polarfec_code *b) {
    CHECK(strcmp(polarfec_code_save(a), polarfec_code_save(b)) != 0);
    check_round_trip(a);
    check_round_trip(b);
}

#define UNPACK(...) __VA_ARGS__
#define MATTERS(base, ...)                                                                         \
    (IN_CASE("%s", #__VA_ARGS__), check_differ(NEW_CODE(SAME_LABEL, UNPACK base),                  \
                                               NEW_CODE(SAME_LABEL, UNPACK base, __VA_ARGS__)))
#define HALF .n = 256, .k = 100
#define ODD .n = 200, .k = 60

static void every_option_matters(void) {
    static const double low = -20, high = 9, erasure = 0.95, constants[] = {3, 0, 1, 0, 1, 0, 1, 0};
    static const uint32_t first[] = {0, 1}, last[] = {6, 7}, reversal[] = {7, 6, 5, 4, 3, 2, 1, 0};
    static const uint8_t ones[] = {1, 1};
    static const polarfec_range ranges[] = {{0, 40}, {64, 128}};
    static const polarfec_draw draws[] = {
        {.count = 20, .ranges = ranges, .range_count = 2},
        {.ranges = ranges, .range_count = 2, .bit_reversed = true}};
    MATTERS((HALF), .crc = "0x11021");
    MATTERS((HALF), .beta = 1.9);
    MATTERS((HALF, .construction = "epw"), .epw_constants = constants, .epw_constant_count = 8);
    MATTERS((HALF, .construction = "ga"), .design_ebn0 = &high);
    MATTERS((HALF, .construction = "ga"), .design_esn0 = &high, .design_esn0_count = 1);
    MATTERS((HALF, .construction = "ga", .design_ebn0 = &low), .phi = "two-piece");
    MATTERS((HALF, .construction = "bhattacharyya"), .design_erasure = &erasure,
            .design_erasure_count = 1);
    MATTERS((.n = 8, .k = 2, .allow_catastrophic = true), .order = reversal, .order_count = 8);
    MATTERS((.n = 8, .frozen_positions = first, .frozen_position_count = 2), .frozen_values = ones,
            .frozen_value_count = 2);
    MATTERS((ODD), .mother_length = 128);
    MATTERS((.n = 6, .k = 4), .punctured = first, .punctured_count = 2);
    MATTERS((.n = 6, .k = 1), .shortened = last, .shortened_count = 2);
    MATTERS((ODD, .rate_matching = "puncture-random"), .puncture_seed = UINT64_MAX);
    MATTERS((ODD, .rate_matching = "puncture-random"), .puncture_draws = draws,
            .puncture_draw_count = 2);
    MATTERS((ODD, .rate_matching = "puncture-first", .construction = "ga"), .info_set = "skip");

    check_round_trip(NEW_CODE(ODD, .rate_matching = "shorten-permuted", .permutation = reversal,
                              .permutation_count = 8));
    REFUSED("permutation", ODD, .rate_matching = "shorten-permuted", .permutation = first,
            .permutation_count = 2);
    REFUSED("permutation", HALF, .rate_matching = "shorten-permuted", .permutation = first,
            .permutation_count = 2);
    REFUSED("n_max", HALF, .n_max = 1024);
    REFUSED("position 0", .n = 6, .info_positions = first, .info_position_count = 2,
            .punctured = first, .punctured_count = 2);
    polarfec_code *code =
        NEW_CODE(.n = 6, .info_positions = first, .info_position_count = 2, .punctured = first,
                 .punctured_count = 2, .allow_catastrophic = true, .label = "a bad idea");
    CHECK(strstr(polarfec_code_save(code), "a bad idea"));
    polarfec_code_free(code);
}

static void a_code_describes_itself(void) {
    static const uint32_t punctured[] = {0}, shortened[] = {14, 15};
    polarfec_code *code = NEW_CODE(.n = 13, .k = 2, .crc = "crc6", .punctured = punctured,
                                   .punctured_count = 1, .shortened = shortened,
                                   .shortened_count = 2);
    size_t count;
    CHECK(polarfec_code_crc_width(code) == 6);
    CHECK(polarfec_code_info_positions(code, &count)[7] == 13 && count == 8);
    CHECK(polarfec_code_punctured(code, &count)[0] == 0 && count == 1);
    CHECK(memcmp(polarfec_code_shortened(code, &count), shortened, 8) == 0 && count == 2);
    CHECK(!polarfec_code_shortened(NULL, &count) && count == 0);
    polarfec_code_free(code);
}

static void lists_as_text(void) {
    static const char list[] = "order = [1; 3; 2; 4]\r\n";
    static const uint32_t want[] = {0, 2, 1, 3};
    uint32_t order[4], again[4];
    size_t count;
    char text[96];
    FAILS(polarfec_parse_list(NULL, 0, &count, list, sizeof list, true, &error), SIZE, "has 4");
    CHECK(count == 4);
    MUST(polarfec_parse_list(order, 4, &count, list, sizeof list, true, &error));
    CHECK(memcmp(order, want, sizeof want) == 0);
    FAILS(polarfec_parse_list(again, 4, &count, "1 1", 3, false, &error), ARGUMENT, "repeated");

    FAILS(polarfec_marshal_aff3ct(text, 19, order, 4, "awgn", 0.5, &error), SIZE, "takes 20");
    MUST(polarfec_marshal_aff3ct(text, 20, order, 4, "awgn", 0.5, &error));
    CHECK(strcmp(text, "4\nawgn\n0.5\n3 1 2 0\n") == 0);
    MUST(polarfec_parse_aff3ct(again, 4, &count, text, strlen(text), &error));
    CHECK(count == 4 && memcmp(again, want, sizeof want) == 0);
}

static void reliability_order(void) {
    static const uint32_t want[] = {0, 1, 2, 4, 3, 5, 6, 7};
    const polarfec_code_options *options =
        CODE_OPTIONS(.n = 8, .k = 4, .construction = "bhattacharyya",
                     .design_erasure = &(double){0.5}, .design_erasure_count = 1);
    uint32_t order[8];
    MUST(polarfec_reliability_order(order, 8, options, &error));
    CHECK(memcmp(order, want, sizeof want) == 0);
    FAILS(polarfec_reliability_order(order, 7, options, &error), SIZE, "room for 7");

    polarfec_code *code = new_code(options);
    size_t count;
    const uint32_t *info = polarfec_code_info_positions(code, &count);
    CHECK(count == 4 && memcmp(info, want + 4, sizeof want / 2) == 0);
    polarfec_code_free(code);
}

static void bad_codes(void) {
    static const uint32_t repeated[] = {3, 5, 5, 7}, huge[] = {UINT32_MAX};
    REFUSED("not 0", .k = 1);
    REFUSED("120", .n = 128, .k = 120, .crc = "crc11");
    REFUSED("crc12", .n = 128, .k = 64, .crc = "crc12");
    REFUSED("best", .n = 128, .k = 64, .construction = "best");
    REFUSED("5", .n = 8, .info_positions = repeated, .info_position_count = 4);
    REFUSED("4294967295", .n = 8, .info_positions = huge, .info_position_count = 1);
    REFUSED("beta", .n = 8, .k = 4, .beta = NAN);

    polarfec_code *code;
    const char *saved = polarfec_code_save(traffic.code);
    for (size_t size = 0; size < (size_t)(strrchr(saved, '}') - saved); size += 7)
        FAILS(polarfec_code_load(&code, saved, size, &error), ARGUMENT, "");
    FAILS(polarfec_nr_uci(&code, 12, 17, &error), ARGUMENT, "from 21 to 8192, not 17");
    FAILS(polarfec_nr_dci(&code, 141, 432, 0, &error), ARGUMENT, "from 1 to 140, not 141");
}

// None of these may be tried first: running out of memory in Go would end the host.
static void limits(void) {
    static const uint32_t one[] = {1};
    polarfec_code *code;
    REFUSED("4194305", .n = (1 << 22) + 1, .k = 1);
    REFUSED("2097152", .n = 1 << 21, .k = 1, .mother_length = 1 << 21);
    REFUSED("order has", .n = 8, .k = 1, .order = one, .order_count = SIZE_MAX);
    FAILS(polarfec_code_load(&code, "{", SIZE_MAX, &error), ARGUMENT, "text_size");
    FAILS(polarfec_code_load(&code, "{", 100 << 20, &error), ARGUMENT, "limit of 32 MiB");

    DECODER_REFUSED(traffic.code, "1025", .list_size = 1025);
#if SIZE_MAX > UINT32_MAX
    REFUSED("n = 18446744073709551615", .n = SIZE_MAX, .k = 1);
    REFUSED("n = 8, not 4294967300", .n = 8, .k = (1ULL << 32) + 4);
    FAILS(polarfec_nr_uci(&code, 12, (1ULL << 32) + 64, &error), ARGUMENT, "8192, not 4294967360");
    DECODER_REFUSED(traffic.code, "4294967304", .list_size = (1ULL << 32) + 8);
#else
    REFUSED("n = 4294967295", .n = SIZE_MAX, .k = 1);
#endif
    code = NEW_CODE(.n = 1 << 16, .k = 1);
    DECODER_REFUSED(code, "33554432", .list_size = 1024);
    DECODER_REFUSED(code, "needs a code with a CRC", .adaptive = true);
    polarfec_code_free(code);
}

static void long_message_is_cut(void) {
    static char name[5000];
    memset(name, 'x', sizeof name - 1);
    DECODER_REFUSED(traffic.code, "unknown arithmetic \"xxx", .arithmetic = name);
    CHECK(strlen(error.message) < sizeof error.message);
}

static void kernel_from_the_environment(void) {
    const char *best = default_kernel(), *name;
    setenv("POLARFEC_KERNEL", "portable", 1);
    CHECK(strcmp(default_kernel(), "portable") == 0);
    setenv("POLARFEC_KERNEL", "mmx", 1);
    FAILS(polarfec_kernel(&name, &error), ARGUMENT, "POLARFEC_KERNEL");
    DECODER_REFUSED(traffic.code, "mmx");
    unsetenv("POLARFEC_KERNEL");
    CHECK(strcmp(default_kernel(), best) == 0);
}

static void options_can_grow(void) {
    struct {
        polarfec_decoder_options known;
        size_t later;
    } newer = {{.size = sizeof newer, .list_size = 64}, 0};
    polarfec_decoder *decoder = new_decoder(traffic.code, &newer.known);
    newer.later = 1;
    polarfec_decoder *refused;
    FAILS(polarfec_decoder_create(&refused, traffic.code, &newer.known, &error), ARGUMENT,
          "later release");

    MUST(polarfec_decoder_get_options(decoder, &newer.known, &error));
    CHECK(newer.known.size == sizeof newer && newer.known.list_size == 64 && newer.later == 0);
    CHECK(strcmp(newer.known.arithmetic, "fixed") == 0 &&
          strcmp(newer.known.kernel, default_kernel()) == 0);

    newer.known.size = 0;
    FAILS(polarfec_decoder_create(&refused, traffic.code, &newer.known, &error), ARGUMENT,
          "options.size is 0");
    FAILS(polarfec_decoder_get_options(decoder, &newer.known, &error), ARGUMENT,
          "options.size is 0");
    polarfec_decoder_free(decoder);
}

static void null_pointers(void) {
    polarfec_code *code;
    polarfec_encoder *e = NEW_ENCODER(traffic.code), *no_encoder;
    polarfec_decoder *d = NEW_DECODER(traffic.code), *no_decoder;
    uint8_t bits[N] = {0};
    const float *llrs = traffic.llrs[0];
    const polarfec_llr_type type = POLARFEC_FLOAT32;
    polarfec_nr_cell cell = {.lmax = 4};
    polarfec_nr_broadcast broadcast = {0};
    size_t paths;

    FAILS(polarfec_kernel(NULL, &error), NULL, "name");
    FAILS(polarfec_code_create(NULL, CODE_OPTIONS(HALF), &error), NULL, "code");
    FAILS(polarfec_code_create(&code, NULL, &error), NULL, "options");
    FAILS(polarfec_code_create(&code, CODE_OPTIONS(HALF, .order_count = 256), &error), NULL,
          "order");
    FAILS(polarfec_code_load(NULL, "{}", 2, &error), NULL, "code");
    FAILS(polarfec_code_load(&code, NULL, 2, &error), NULL, "text");
    FAILS(polarfec_reliability_order(NULL, 256, CODE_OPTIONS(HALF), &error), NULL, "order");
    FAILS(polarfec_encoder_create(NULL, traffic.code, NULL, &error), NULL, "encoder");
    FAILS(polarfec_encoder_create(&no_encoder, NULL, NULL, &error), NULL, "code");
    FAILS(polarfec_decoder_create(NULL, traffic.code, NULL, &error), NULL, "decoder");
    FAILS(polarfec_decoder_create(&no_decoder, NULL, NULL, &error), NULL, "code");
    FAILS(polarfec_encoder_set_code(NULL, traffic.code, &error), NULL, "encoder");
    FAILS(polarfec_encoder_set_code(e, NULL, &error), NULL, "code");
    FAILS(polarfec_decoder_set_code(NULL, traffic.code, &error), NULL, "decoder");
    FAILS(polarfec_decoder_set_code(d, NULL, &error), NULL, "code");
    FAILS(polarfec_decoder_get_options(NULL, DECODER_OPTIONS(), &error), NULL, "decoder");
    FAILS(polarfec_decoder_get_options(d, NULL, &error), NULL, "options");
    FAILS(polarfec_encode(NULL, bits, N, bits, K, &error), NULL, "encoder");
    FAILS(polarfec_encode(e, NULL, N, bits, K, &error), NULL, "codewords");
    FAILS(polarfec_encode(e, bits, N, NULL, K, &error), NULL, "messages");
    FAILS(polarfec_decode(NULL, bits, K, NULL, 0, llrs, N, type, &error), NULL, "decoder");
    FAILS(polarfec_decode(d, NULL, K, NULL, 0, llrs, N, type, &error), NULL, "messages");
    FAILS(polarfec_decode(d, bits, K, NULL, 0, NULL, N, type, &error), NULL, "llrs");
    FAILS(polarfec_decode_list(NULL, &paths, bits, K, NULL, 0, llrs, N, type, &error), NULL,
          "decoder");
    FAILS(polarfec_decode_list(d, NULL, bits, K, NULL, 0, llrs, N, type, &error), NULL, "paths");
    FAILS(polarfec_decode_list(d, &paths, NULL, K, NULL, 0, llrs, N, type, &error), NULL,
          "messages");
    FAILS(polarfec_decode_list(d, &paths, bits, K, NULL, 0, NULL, N, type, &error), NULL, "llrs");
    FAILS(polarfec_nr_dci(NULL, 40, 108, 0, &error), NULL, "code");
    FAILS(polarfec_nr_encoder_create(NULL, NULL, &error), NULL, "encoder");
    FAILS(polarfec_nr_decoder_create(NULL, NULL, &error), NULL, "decoder");
    FAILS(polarfec_nr_blind_decode(NULL, NULL, 0, type, NULL, &error), NULL, "decoder");
    FAILS(polarfec_nr_blind_decode(d, NULL, 1, type, NULL, &error), NULL, "candidates");
    FAILS(polarfec_nr_blind_decode(d, NULL, 0, type, &(polarfec_nr_rntis){.count = 1}, &error),
          NULL, "values");
    FAILS(polarfec_nr_pack_bch(NULL, 32, &cell, &broadcast, &error), NULL, "payload");
    FAILS(polarfec_nr_pack_bch(bits, 32, NULL, &broadcast, &error), NULL, "cell");
    FAILS(polarfec_nr_unpack_bch(NULL, &cell, bits, 32, &error), NULL, "broadcast");

    // The error itself may be NULL, on both sides of the border with Go.
    CHECK(polarfec_encode(NULL, bits, N, bits, K, NULL) == POLARFEC_ERROR_NULL);
    CHECK(polarfec_code_create(&code, CODE_OPTIONS(.n = 1), NULL) == POLARFEC_ERROR_ARGUMENT);
    // So may the buffers of an empty batch.
    MUST(polarfec_encode(e, NULL, 0, NULL, 0, &error));
    MUST(polarfec_decode(d, NULL, 0, NULL, 0, NULL, 0, type, &error));

    CHECK(!polarfec_code_n(NULL) && !polarfec_code_k(NULL) && !polarfec_code_mother_length(NULL));
    CHECK(!polarfec_code_save(NULL) && !polarfec_code_info_positions(NULL, &paths) && paths == 0);
    polarfec_code_free(NULL);
    polarfec_encoder_free(NULL);
    polarfec_decoder_free(NULL);
    polarfec_encoder_free(e);
    polarfec_decoder_free(d);
}

static void wrong_sizes(void) {
    polarfec_encoder *e = NEW_ENCODER(traffic.code);
    polarfec_decoder *d = NEW_DECODER(traffic.code, .list_size = 2);
    uint8_t bits[2 * N] = {0};
    polarfec_result results[2];
    const void *llrs = traffic.llrs;
    const polarfec_llr_type type = POLARFEC_FLOAT32;
    size_t paths;
    FAILS(polarfec_encode(e, bits, N, *traffic.messages, K + 1, &error), SIZE, "118 bytes");
    FAILS(polarfec_encode(e, bits, 2 * N - 1, *traffic.messages, 2 * K, &error), SIZE, "511 bytes");
    FAILS(polarfec_encode(e, bits, SIZE_MAX, *traffic.messages, SIZE_MAX / K * K, &error), SIZE,
          "codeword");
    FAILS(polarfec_decode(d, bits, K, results, 1, llrs, N - 1, type, &error), SIZE, "255 LLRs");
    FAILS(polarfec_decode(d, bits, K - 1, results, 1, llrs, N, type, &error), SIZE, "116 bytes");
    FAILS(polarfec_decode(d, bits, 2 * K, results, 1, llrs, 2 * N, type, &error), SIZE,
          "1 results");
    FAILS(polarfec_decode(d, bits, K, results, 1, llrs, N, 4, &error), ARGUMENT, "LLR type 4");
    FAILS(polarfec_decode_list(d, &paths, bits, K, results, 2, llrs, N, type, &error), SIZE,
          "2 paths");
    FAILS(polarfec_decode_list(d, &paths, bits, 2 * K, results, 2, llrs, 2 * N, type, &error), SIZE,
          "4 paths");
    FAILS(polarfec_decode_list(d, &paths, bits, 2 * K, results, 2, llrs, N + 1, type, &error), SIZE,
          "257 LLRs");
    FAILS(polarfec_nr_encode(e, bits, N, *traffic.messages, K, 1, &error), ARGUMENT, "not a DCI");
    polarfec_encoder_free(e);
    polarfec_decoder_free(d);
}

static void no_panic_crosses_the_border(void) {
    const uint32_t *unreadable = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    polarfec_code *code;
    FAILS(polarfec_code_create(&code, CODE_OPTIONS(HALF, .order = unreadable, .order_count = 256),
                               &error),
          INTERNAL, "bad pointer");
    check_round_trip(NEW_CODE(HALF));
}

static void code_too_large(void) {
    polarfec_code *larger[] = {NEW_CODE(.n = N + 1, .k = 1, .rate_matching = "repeat"),
                               NEW_CODE(.n = N, .k = K + 1),
                               NEW_CODE(.n = N, .k = 1, .mother_length = 2 * N)};
    polarfec_encoder *encoder = NEW_ENCODER(traffic.code);
    polarfec_decoder *decoder = NEW_DECODER(traffic.code, .list_size = 8);
    for (size_t i = 0; i < COUNT(larger); i++) {
        FAILS(polarfec_encoder_set_code(encoder, larger[i], &error), CAPACITY, "too large");
        FAILS(polarfec_decoder_set_code(decoder, larger[i], &error), CAPACITY, "too large");
        polarfec_code_free(larger[i]);
    }
    check_frame(&traffic, decoder, 0);
    polarfec_encoder_free(encoder);
    polarfec_decoder_free(decoder);
}

// AddressSanitizer gives this test its teeth.
static void code_outlives_its_owner(void) {
    polarfec_code *code = NEW_CODE(.n = N, .k = K, .crc = "crc11");
    polarfec_decoder *decoder = NEW_DECODER(code, .list_size = 8);
    polarfec_code_free(code);
    check_frame(&traffic, decoder, 0);
    MUST(
        polarfec_decoder_set_code(decoder, code, &error)); // its own, on which it has the last hold
    check_frame(&traffic, decoder, 1);
    MUST(polarfec_decoder_set_code(decoder, traffic.code, &error));
    check_frame(&traffic, decoder, 2);
    polarfec_decoder_free(decoder);
}

int main(void) {
    unsetenv("POLARFEC_KERNEL");
    make_traffic(&traffic);
    RUN(version);
    RUN(constructions_and_rate_matching);
    RUN(every_option_matters);
    RUN(a_code_describes_itself);
    RUN(lists_as_text);
    RUN(reliability_order);
    RUN(bad_codes);
    RUN(limits);
    RUN(long_message_is_cut);
    RUN(kernel_from_the_environment);
    RUN(options_can_grow);
    RUN(null_pointers);
    RUN(wrong_sizes);
    RUN(no_panic_crosses_the_border);
    RUN(code_too_large);
    RUN(code_outlives_its_owner);
    polarfec_code_free(traffic.code);
    return 0;
}
