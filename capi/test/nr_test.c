// The 5G chain, on each kernel.
#include "vectors.h"

enum { MAX_A = 1706, MAX_E = 16385 };

// One of each serves every code. The second of a pair takes packed bits.
static polarfec_encoder *encoders[2];
static polarfec_decoder *decoders[2];
static int broadcast_lines;

static size_t pack(uint8_t *packed, const uint8_t *bits, size_t count) {
    memset(packed, 0, (count + 7) / 8);
    for (size_t i = 0; i < count; i++)
        packed[i / 8] |= bits[i] << (7 - i % 8);
    return (count + 7) / 8;
}

static void check_broadcast(void) {
    polarfec_nr_cell cell = {.id = number("cell_id"), .lmax = number("lmax")};
    polarfec_nr_broadcast sent = {.sfn = number("sfn"),
                                  .half_frame = number("hrf"),
                                  .ssb_index = number("ssb_index"),
                                  .kssb_msb = number("kssb_msb")},
                          got;
    uint8_t payload[32];
    read_bits(sent.mib, field("mib"));
    MUST(polarfec_nr_pack_bch(payload, 32, &cell, &sent, &error));
    CHECK(bits_are(payload, field("payload")));
    MUST(polarfec_nr_unpack_bch(&got, &cell, payload, 32, &error));
    CHECK(bits_are(got.mib, field("mib")) && got.sfn == sent.sfn &&
          got.half_frame == sent.half_frame);
    CHECK(got.ssb_index == (sent.ssb_index & ~7) &&
          got.kssb_msb == (cell.lmax == 64 ? 0 : sent.kssb_msb));
    broadcast_lines++;
}

static void check_line(void) {
    static uint8_t payload[2][MAX_A], coded[2][MAX_E], output[MAX_E];
    size_t a = read_bits(payload[0], field("payload")), e = read_bits(coded[0], field("coded"));
    size_t a_bytes[] = {a, pack(payload[1], payload[0], a)},
           e_bytes[] = {e, pack(coded[1], coded[0], e)};
    uint16_t rnti = field("rnti") ? number("rnti") : 0;
    polarfec_code *code;
    MUST(field_is("channel", "dci")   ? polarfec_nr_dci(&code, a, e, rnti, &error)
         : field_is("channel", "uci") ? polarfec_nr_uci(&code, a, e, &error)
                                      : polarfec_nr_bch(&code, &error));
    CHECK(polarfec_code_k(code) == number("A") && polarfec_code_n(code) == number("E"));
    CHECK(polarfec_code_mother_length(code) == number("N"));

    // Bytes and certain int8 LLRs, as srsRAN has them, then packed bits and int16 at full scale.
    static int8_t bytes[MAX_E];
    static int16_t shorts[MAX_E];
    for (size_t i = 0; i < e; i++) {
        bytes[i] = coded[0][i] ? -127 : 127;
        shorts[i] = coded[0][i] ? INT16_MIN : INT16_MAX;
    }
    for (int packed = 0; packed < 2; packed++) {
        MUST(polarfec_encoder_set_code(encoders[packed], code, &error));
        MUST(polarfec_encode(encoders[packed], output, sizeof output, payload[packed],
                             a_bytes[packed], &error));
        CHECK(memcmp(output, coded[packed], e_bytes[packed]) == 0);

        polarfec_result result;
        MUST(polarfec_decoder_set_code(decoders[packed], code, &error));
        MUST(polarfec_decode(decoders[packed], output, sizeof output, &result, 1,
                             packed ? (void *)shorts : bytes, e,
                             packed ? POLARFEC_INT16 : POLARFEC_INT8, &error));
        CHECK(result.ok && result.syndrome == rnti &&
              memcmp(output, payload[packed], a_bytes[packed]) == 0);
    }
    polarfec_code_free(code);

    if (rnti) {
        MUST(polarfec_nr_dci(&code, a, e, 0, &error));
        MUST(polarfec_encoder_set_code(encoders[0], code, &error));
        MUST(polarfec_nr_encode(encoders[0], output, e, payload[0], a, rnti, &error));
        CHECK(memcmp(output, coded[0], e) == 0);
        polarfec_code_free(code);
    }
    if (field("outer"))
        check_broadcast();
}

static void vectors(void) {
    broadcast_lines = 0;
    CHECK(each_line("codec/nr/testdata/nr-vectors.jsonl", check_line) == 400 &&
          broadcast_lines == 12);
}

static void blind_decoding(void) {
    // The third candidate is noise. Every code's own RNTI is the first's.
    enum { SLOT = 4, E = 432, NOISE = 2 };
    static const size_t a[SLOT] = {40, 23, 40, 140}, e[SLOT] = {108, 216, 432, 432};
    static const uint16_t sent[SLOT] = {0x4601, 0xffff, 0, 0x0017};
    polarfec_nr_candidate slot[SLOT];
    uint8_t payloads[SLOT][140], messages[SLOT][140], codeword[E];
    float llrs[SLOT][E];
    srand48(3);
    for (int i = 0; i < SLOT; i++) {
        polarfec_code *code;
        MUST(polarfec_nr_dci(&code, a[i], e[i], sent[0], &error));
        for (size_t j = 0; j < a[i]; j++)
            payloads[i][j] = lrand48() & 1;
        MUST(polarfec_encoder_set_code(encoders[0], code, &error));
        MUST(polarfec_nr_encode(encoders[0], codeword, E, payloads[i], a[i], sent[i], &error));
        for (size_t j = 0; j < e[i]; j++)
            llrs[i][j] = (i != NOISE) * (1 - 2 * codeword[j]) + 0.4 * gaussian();
        slot[i] = (polarfec_nr_candidate){.code = code,
                                          .llrs = llrs[i],
                                          .llr_count = e[i],
                                          .message = messages[i],
                                          .message_size = a[i]};
    }

#define BLIND(rntis)                                                                               \
    polarfec_nr_blind_decode(decoders[0], slot, SLOT, POLARFEC_FLOAT32, rntis, &error)
    const struct {
        const polarfec_nr_rntis *rntis;
        const char *matches;
    } cases[] = {{NULL, "1000"},
                 {&(polarfec_nr_rntis){.values = sent + 1, .count = 3}, "0101"},
                 {&(polarfec_nr_rntis){.any = true}, "1101"}};
    for (size_t c = 0; c < COUNT(cases); c++) {
        MUST(BLIND(cases[c].rntis));
        for (int i = 0; i < SLOT; i++) {
            IN_CASE("%s, candidate %d", cases[c].matches, i);
            CHECK(slot[i].result.ok == (cases[c].matches[i] == '1'));
            CHECK((slot[i].result.quality > 0.7) == (i != NOISE));
            if (i != NOISE)
                CHECK(slot[i].result.syndrome == sent[i] &&
                      memcmp(messages[i], payloads[i], a[i]) == 0);
        }
    }

    llrs[1][7] = NAN;
    FAILS(BLIND(&(polarfec_nr_rntis){.count = 0}), ARGUMENT, "empty");
    FAILS(BLIND(cases[2].rntis), VALUE, "NaN");
    CHECK(error.frame == 1 && error.index == 7 && slot[0].result.ok && !slot[3].result.ok);
    llrs[1][7] = 0;
    slot[3].message_size--;
    FAILS(BLIND(NULL), SIZE, "candidate 3: the message buffer has 139 bytes");
    slot[2].llr_count--;
    FAILS(BLIND(NULL), SIZE, "candidate 2: got 431 LLRs");
    CHECK(error.frame == 2);
    for (int i = 0; i < SLOT; i++)
        polarfec_code_free((polarfec_code *)slot[i].code);

    polarfec_code *bch;
    MUST(polarfec_nr_bch(&bch, &error));
    slot[0].code = bch;
    FAILS(BLIND(cases[1].rntis), ARGUMENT, "not a DCI");
    slot[0].code = NULL;
    FAILS(BLIND(NULL), NULL, "candidate 0: code is NULL");
    polarfec_code_free(bch);
}

// More candidates than one job takes. A few codes are interleaved, and every third holds a DCI.
enum { CROWD = 150, CROWD_A = 57, CROWD_E = 432 };

static struct {
    polarfec_nr_candidate slot[CROWD];
    float llrs[CROWD][CROWD_E];
    uint8_t messages[CROWD][CROWD_A], messages_alone[CROWD][CROWD_A];
    polarfec_result results_alone[CROWD];
} crowd;

static bool same_result(polarfec_result a, polarfec_result b) {
    return a.ok == b.ok && a.metric == b.metric && a.quality == b.quality &&
           a.syndrome == b.syndrome;
}

// Those before `end` must come out as they did alone, and the rest with a zero result.
static polarfec_status decode_crowd_up_to(size_t end) {
    memset(crowd.messages, 0, sizeof crowd.messages);
    for (size_t i = 0; i < CROWD; i++)
        crowd.slot[i].result.ok = true;
    polarfec_status status =
        polarfec_nr_blind_decode(decoders[0], crowd.slot, CROWD, POLARFEC_FLOAT32, NULL, &error);
    for (size_t i = 0; i < CROWD; i++) {
        IN_CASE("up to %zu, candidate %zu", end, i);
        CHECK(same_result(crowd.slot[i].result,
                          i < end ? crowd.results_alone[i] : (polarfec_result){0}));
        CHECK(i >= end || memcmp(crowd.messages[i], crowd.messages_alone[i], CROWD_A) == 0);
    }
    CHECK(end == CROWD || error.frame == end);
    return status;
}

static void crowded_slot(void) {
    static const size_t a[] = {40, 40, CROWD_A, 23}, e[] = {108, 216, 216, CROWD_E};
    polarfec_code *codes[COUNT(a)];
    for (size_t c = 0; c < COUNT(a); c++)
        MUST(polarfec_nr_dci(&codes[c], a[c], e[c], 7, &error));
    srand48(4);
    memset(&crowd, 0, sizeof crowd);
    for (size_t i = 0; i < CROWD; i++) {
        size_t c = lrand48() % COUNT(a);
        uint8_t payload[CROWD_A], codeword[CROWD_E];
        for (size_t j = 0; j < a[c]; j++)
            payload[j] = lrand48() & 1;
        MUST(polarfec_encoder_set_code(encoders[0], codes[c], &error));
        MUST(polarfec_encode(encoders[0], codeword, CROWD_E, payload, a[c], &error));
        for (size_t j = 0; j < e[c]; j++)
            crowd.llrs[i][j] = (i % 3 == 0) * (1 - 2 * codeword[j]) + 0.5 * gaussian();
        polarfec_nr_candidate *candidate = &crowd.slot[i];
        *candidate = (polarfec_nr_candidate){.code = codes[c],
                                             .llrs = crowd.llrs[i],
                                             .llr_count = e[c],
                                             .message = crowd.messages_alone[i],
                                             .message_size = a[c]};
        MUST(polarfec_nr_blind_decode(decoders[0], candidate, 1, POLARFEC_FLOAT32, NULL, &error));
        CHECK(candidate->result.ok == (i % 3 == 0));
        crowd.results_alone[i] = candidate->result;
        candidate->message = crowd.messages[i];
    }
    MUST(decode_crowd_up_to(CROWD));

    // From the back, so that each fault has others behind it, which a kernel may come to first.
    static const size_t faults[] = {105, 100, 64, 42, 37, 0};
    for (size_t f = 0; f < COUNT(faults); f++) {
        crowd.slot[faults[f]].llr_count--;
        FAILS(decode_crowd_up_to(faults[f]), SIZE, "LLRs");
        crowd.slot[faults[f]].llr_count++;
        crowd.llrs[faults[f]][9] = NAN;
        FAILS(decode_crowd_up_to(faults[f]), VALUE, "NaN");
        CHECK(error.index == 9);
    }
    for (size_t c = 0; c < COUNT(a); c++)
        polarfec_code_free(codes[c]);
}

static void no_code_yet(void) {
    uint8_t bits[32] = {0};
    FAILS(polarfec_encode(encoders[0], bits, 32, bits, 1, &error), NULL, "no code has been set");
    FAILS(polarfec_decode(decoders[0], bits, 1, NULL, 0, bits, 32, POLARFEC_INT8, &error), NULL,
          "no code has been set");
}

static void bad_broadcasts(void) {
    uint8_t payload[32] = {2};
    polarfec_nr_broadcast broadcast = {0};
    FAILS(polarfec_nr_pack_bch(payload, 31, &(polarfec_nr_cell){1, 4}, &broadcast, &error), SIZE,
          "31");
    FAILS(polarfec_nr_pack_bch(payload, 32, &(polarfec_nr_cell){1008, 4}, &broadcast, &error),
          ARGUMENT, "1008");
    FAILS(polarfec_nr_unpack_bch(&broadcast, &(polarfec_nr_cell){1, 4}, payload, 32, &error),
          ARGUMENT, "2");
}

static void tests(void) {
    for (int packed = 0; packed < 2; packed++) {
        MUST(polarfec_nr_encoder_create(&encoders[packed], ENCODER_OPTIONS(.packed = packed),
                                        &error));
        MUST(polarfec_nr_decoder_create(
            &decoders[packed],
            DECODER_OPTIONS(.list_size = 8, .packed = packed, .int8_certainty = true), &error));
    }
    RUN(no_code_yet);
    RUN(vectors);
    RUN(blind_decoding);
    RUN(crowded_slot);
    for (int packed = 0; packed < 2; packed++) {
        polarfec_encoder_free(encoders[packed]);
        polarfec_decoder_free(decoders[packed]);
    }
}

int main(void) {
    on_each_kernel(tests);
    RUN(bad_broadcasts);
    return 0;
}
