// The table of calls and outcomes that Go runs too. codec/nr/calls_test.go explains its fields.
#include "vectors.h"

enum { ROOM = 1 << 19, UNTOUCHED = 0xaa };

static uint8_t output[ROOM];
static polarfec_result results[ROOM / 16];
static size_t paths, passed;

static size_t given(const char *name) { return field(name) ? number(name) : 0; }

// Copies a string field, or gives NULL if the line has none.
static const char *text_of(const char *name, char text[100]) {
    return field(name) && sscanf(field(name), "%99[^\"]", text) == 1 ? text : NULL;
}

// Gives NULL for "none" and "5g".
static polarfec_code *named_code(const char *name) {
    polarfec_code *code = NULL;
    if (field_is(name, "plain"))
        code = NEW_CODE(.n = 16, .k = 8);
    else if (field_is(name, "long"))
        code = NEW_CODE(.n = 4096, .k = 8);
    else if (field_is(name, "dci"))
        MUST(polarfec_nr_dci(&code, 40, 108, 0, &error));
    else if (field_is(name, "uci"))
        MUST(polarfec_nr_uci(&code, 40, 216, &error));
    else if (field_is(name, "split"))
        MUST(polarfec_nr_uci(&code, 1706, 16385, &error));
    return code;
}

static const char *chosen_kernel(void) {
    static char name[100];
    return field("kernel") ? text_of("kernel", name) : kernel;
}

static const uint8_t *frozen_values(void) {
    static uint8_t values[ROOM];
    memset(values, 0, sizeof values);
    if (given("bad_frozen"))
        values[given("bad_frozen")] = 3;
    return values;
}

static polarfec_status encode_with(polarfec_encoder *encoder) {
    static uint8_t input[ROOM];
    memset(input, 0, sizeof input);
    if (given("bad"))
        input[given("bad")] = 2;
    if (field("frozen"))
        return polarfec_encode_with_frozen(encoder, output, given("output"), input, given("input"),
                                           frozen_values(), given("frozen"), &error);
    if (field("rntis"))
        return polarfec_nr_encode(encoder, output, given("output"), input, given("input"),
                                  number("rntis"), &error);
    return polarfec_encode(encoder, output, given("output"), input, given("input"), &error);
}

static polarfec_status encode(const polarfec_code *code, const polarfec_code *made_for) {
    polarfec_encoder_options options = {
        .size = sizeof options, .packed = given("packed"), .kernel = chosen_kernel()};
    polarfec_encoder *encoder;
    polarfec_status status = made_for
                                 ? polarfec_encoder_create(&encoder, made_for, &options, &error)
                                 : polarfec_nr_encoder_create(&encoder, &options, &error);
    if (!status && code)
        status = polarfec_encoder_set_code(encoder, code, &error);
    if (!status)
        status = encode_with(encoder);
    polarfec_encoder_free(encoder);
    return status;
}

static polarfec_status decode_blindly(polarfec_decoder *decoder, const polarfec_code *code,
                                      const float *llrs) {
    double listed[8];
    uint16_t values[COUNT(listed)];
    polarfec_nr_rntis rntis = {values, field("rntis") ? numbers(listed, "rntis") : 0, given("any")};
    for (size_t i = 0; i < rntis.count; i++)
        values[i] = listed[i];
    polarfec_nr_candidate candidate = {.code = code,
                                       .llrs = llrs,
                                       .llr_count = given("input"),
                                       .message = output,
                                       .message_size = given("output")};
    polarfec_status status = polarfec_nr_blind_decode(decoder, &candidate, 1, POLARFEC_FLOAT32,
                                                      field("rntis") ? &rntis : NULL, &error);
    passed = candidate.result.ok;
    return status;
}

static polarfec_status decode_with(polarfec_decoder *decoder, const polarfec_code *code) {
    static float llrs[ROOM];
    size_t count = given("input");
    for (size_t i = 0; i < count; i++)
        llrs[i] = 1;
    if (given("bad"))
        llrs[given("bad")] = NAN;
    polarfec_result *verdicts = field("results") ? results : NULL;
    if (field_is("call", "blind"))
        return decode_blindly(decoder, code, llrs);
    if (field_is("call", "list"))
        return polarfec_decode_list(decoder, &paths, output, given("output"), verdicts,
                                    given("results"), llrs, count, POLARFEC_FLOAT32, &error);
    if (field("frozen"))
        return polarfec_decode_with_frozen(decoder, output, given("output"), verdicts,
                                           given("results"), llrs, count, POLARFEC_FLOAT32,
                                           frozen_values(), given("frozen"), &error);
    return polarfec_decode(decoder, output, given("output"), verdicts, given("results"), llrs,
                           count, POLARFEC_FLOAT32, &error);
}

static polarfec_status decode(const polarfec_code *code, const polarfec_code *made_for) {
    polarfec_decoder_options options = {.size = sizeof options,
                                        .list_size = given("list_size"),
                                        .crc_paths = given("crc_paths"),
                                        .adaptive = given("adaptive"),
                                        .packed = given("packed"),
                                        .kernel = chosen_kernel()};
    polarfec_decoder *decoder;
    polarfec_status status = made_for
                                 ? polarfec_decoder_create(&decoder, made_for, &options, &error)
                                 : polarfec_nr_decoder_create(&decoder, &options, &error);
    if (!status && code && !field_is("call", "blind"))
        status = polarfec_decoder_set_code(decoder, code, &error);
    if (!status)
        status = decode_with(decoder, code);
    polarfec_decoder_free(decoder);
    return status;
}

static void check_outcome(polarfec_status status) {
    static const char *const names[] = {"OK", "NULL", "ARGUMENT", "SIZE", "VALUE", "CAPACITY"};
    char words[100];
    CHECK(status < COUNT(names) && field_is("status", names[status]));
    CHECK(status == POLARFEC_OK || strstr(error.message, text_of("words", words)));
    if (status == POLARFEC_ERROR_VALUE)
        CHECK(error.frame == given("frame") && error.index == given("index"));

    size_t written = given("written"), verdicts = 0;
    for (size_t i = 0; i < ROOM; i++)
        CHECK((output[i] != UNTOUCHED) == (i < written));
    for (size_t i = 0; i < COUNT(results); i++) {
        verdicts += results[i].metric >= 0;
        passed += results[i].ok;
    }
    CHECK(verdicts == given("verdicts") && passed == given("passed") && paths == given("paths"));
}

static void check_line(void) {
    memset(output, UNTOUCHED, sizeof output);
    for (size_t i = 0; i < COUNT(results); i++)
        results[i] = (polarfec_result){.metric = -1};
    paths = passed = 0;
    polarfec_code *code = named_code("code");
    polarfec_code *made_for = named_code(field("made_for") ? "made_for" : "code");
    check_outcome(field_is("call", "encode") ? encode(code, made_for) : decode(code, made_for));
    polarfec_code_free(code);
    polarfec_code_free(made_for);
}

static void table(void) { CHECK(each_line("codec/nr/testdata/calls.jsonl", check_line) > 0); }

static void tests(void) { RUN(table); }

int main(void) {
    on_each_kernel(tests);
    return 0;
}
