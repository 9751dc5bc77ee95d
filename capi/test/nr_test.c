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

static polarfec_nr_channel channel_of_line(void) {
    static const char *const names[] = {
        [POLARFEC_NR_DCI] = "dci",     [POLARFEC_NR_UCI] = "uci",   [POLARFEC_NR_BCH] = "bch",
        [POLARFEC_NR_PSBCH] = "psbch", [POLARFEC_NR_SCI1] = "sci1", [POLARFEC_NR_SCI2] = "sci2"};
    polarfec_nr_channel channel = POLARFEC_NR_DCI;
    while (channel < POLARFEC_NR_SCI2 && !field_is("channel", names[channel]))
        channel++;
    return channel;
}

// The line's codeword again, with no code built, and after a size that is refused.
static void check_selected(void) {
    static uint8_t payload[MAX_A], output[MAX_E];
    static float llrs[MAX_E];
    size_t a = read_bits(payload, field("payload")), e = strspn(field("coded"), "01");
    uint16_t rnti = field("rnti") ? number("rnti") : 0;
    MUST(polarfec_nr_encoder_select(encoders[0], channel_of_line(), a, e, &error));
    MUST(polarfec_nr_decoder_select(decoders[0], channel_of_line(), a, e, &error));
    FAILS(polarfec_nr_encoder_select(encoders[0], POLARFEC_NR_UCI, 100, 110, &error), ARGUMENT,
          "E from 111");
    FAILS(polarfec_nr_decoder_select(decoders[0], 0, a, e, &error), ARGUMENT, "unknown channel 0");
    MUST(rnti ? polarfec_nr_encode(encoders[0], output, e, payload, a, rnti, &error)
              : polarfec_encode(encoders[0], output, e, payload, a, &error));
    CHECK(bits_are(output, field("coded")));

    for (size_t i = 0; i < e; i++)
        llrs[i] = 1 - 2 * output[i];
    polarfec_nr_sized_candidate other = {
        .a = 1, .e = 36, .llrs = llrs, .message = output, .message_size = 1};
    MUST(polarfec_nr_blind_decode_sized(decoders[0], &other, 1, POLARFEC_FLOAT32, NULL, &error));
    polarfec_result result;
    MUST(polarfec_decode(decoders[0], output, a, &result, 1, llrs, e, POLARFEC_FLOAT32, &error));
    CHECK(result.ok == !rnti && result.syndrome == rnti && memcmp(output, payload, a) == 0);

    uint32_t crc;
    if (field("crc")) {
        MUST(polarfec_nr_sci1_crc(&crc, payload, a, &error));
        CHECK(crc == number("crc"));
    }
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

    // Bytes and srsRAN Project's certain int8 LLRs, then packed bits and int16 at full scale.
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
    check_selected();
}

static void vectors(void) {
    broadcast_lines = 0;
    CHECK(each_line("codec/nr/testdata/nr-vectors.jsonl", check_line) == 400 &&
          broadcast_lines == 12);
    CHECK(each_line("codec/nr/testdata/sidelink-vectors.jsonl", check_selected) == 46);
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
                 {&(polarfec_nr_rntis){.any = true}, "1101"},
                 {&(polarfec_nr_rntis){.values = sent + 1, .count = 1, .any = true}, "1101"}};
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

    polarfec_nr_sized_candidate sized = {
        .a = a[0], .e = e[0], .llrs = llrs[0], .message = messages[0], .message_size = a[0]};
    MUST(polarfec_nr_blind_decode_sized(decoders[0], &sized, 1, POLARFEC_FLOAT32, cases[3].rntis,
                                        &error));
    CHECK(sized.result.ok && sized.result.syndrome == sent[0]);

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
    bool sized; // the candidates are to give their size in place of their code
    float llrs[CROWD][CROWD_E];
    uint8_t messages[CROWD][CROWD_A], messages_alone[CROWD][CROWD_A];
    polarfec_result results_alone[CROWD];
} crowd;

static bool same_result(polarfec_result a, polarfec_result b) {
    return a.ok == b.ok && a.metric == b.metric && a.quality == b.quality &&
           a.syndrome == b.syndrome;
}

static polarfec_status decode_crowd(void) {
    const polarfec_nr_rntis rntis = {.values = &(uint16_t){7}, .count = 1};
    if (!crowd.sized)
        return polarfec_nr_blind_decode(decoders[0], crowd.slot, CROWD, POLARFEC_FLOAT32, NULL,
                                        &error);
    static polarfec_nr_sized_candidate sized[CROWD];
    for (size_t i = 0; i < CROWD; i++) {
        const polarfec_nr_candidate *c = &crowd.slot[i];
        sized[i] = (polarfec_nr_sized_candidate){polarfec_code_k(c->code), c->llr_count, c->llrs,
                                                 c->message, c->message_size, c->result};
    }
    polarfec_status status =
        polarfec_nr_blind_decode_sized(decoders[0], sized, CROWD, POLARFEC_FLOAT32, &rntis, &error);
    for (size_t i = 0; i < CROWD; i++)
        crowd.slot[i].result = sized[i].result;
    return status;
}

// Those before `end` must come out as they did alone, and the rest with a zero result.
static polarfec_status decode_crowd_up_to(size_t end) {
    memset(crowd.messages, 0, sizeof crowd.messages);
    for (size_t i = 0; i < CROWD; i++)
        crowd.slot[i].result.ok = true;
    polarfec_status status = decode_crowd();
    for (size_t i = 0; i < CROWD; i++) {
        IN_CASE("up to %zu, candidate %zu", end, i);
        CHECK(same_result(crowd.slot[i].result,
                          i < end ? crowd.results_alone[i] : (polarfec_result){0}));
        CHECK(i >= end || memcmp(crowd.messages[i], crowd.messages_alone[i], CROWD_A) == 0);
    }
    CHECK(end == CROWD || error.frame == end);
    return status;
}

static void check_crowd(bool sized) {
    static const size_t a[] = {40, 40, CROWD_A, 23}, e[] = {108, 216, 216, CROWD_E};
    polarfec_code *codes[COUNT(a)];
    for (size_t c = 0; c < COUNT(a); c++)
        MUST(polarfec_nr_dci(&codes[c], a[c], e[c], 7, &error));
    srand48(4);
    memset(&crowd, 0, sizeof crowd);
    crowd.sized = sized;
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
        size_t *size = sized ? &crowd.slot[faults[f]].message_size : &crowd.slot[faults[f]].llr_count;
        --*size;
        FAILS(decode_crowd_up_to(faults[f]), SIZE, sized ? "message buffer" : "LLRs");
        ++*size;
        crowd.llrs[faults[f]][9] = NAN;
        FAILS(decode_crowd_up_to(faults[f]), VALUE, "NaN");
        CHECK(error.index == 9);
    }
    for (size_t c = 0; c < COUNT(a); c++)
        polarfec_code_free(codes[c]);
}

static void crowded_slot(void) { check_crowd(false); }

static void crowded_slot_by_size(void) { check_crowd(true); }

// Writes the LLRs of a random broadcast, `step` frames apart from `sfn` on, and returns what the
// last says.
static polarfec_nr_broadcast send_bursts(float *llrs, const polarfec_nr_cell *cell, unsigned sfn,
                                         int step, size_t count, float amplitude, float noise) {
    polarfec_nr_broadcast sent = {.half_frame = lrand48() & 1,
                                  .ssb_index = lrand48() % cell->lmax & ~7,
                                  .kssb_msb = cell->lmax != 64 && lrand48() & 1};
    for (size_t i = 0; i < COUNT(sent.mib); i++)
        sent.mib[i] = lrand48() & 1;
    MUST(polarfec_nr_encoder_select(encoders[0], POLARFEC_NR_BCH, 32, 864, &error));
    for (size_t burst = 0; burst < count; burst++) {
        uint8_t payload[32], coded[864];
        sent.sfn = (sfn + step * burst) % 1024;
        for (int i = 1; i <= 6; i++)
            sent.mib[i] = sent.sfn >> (10 - i) & 1;
        MUST(polarfec_nr_pack_bch(payload, 32, cell, &sent, &error));
        MUST(polarfec_encode(encoders[0], coded, 864, payload, 32, &error));
        for (size_t i = 0; i < 864; i++)
            *llrs++ = amplitude * (1 - 2 * coded[i]) + (noise ? noise * gaussian() : 0);
    }
    return sent;
}

// Returns whether the bursts decode, and checks that they never give another broadcast.
static bool combines(polarfec_decoder *decoder, const polarfec_nr_cell *cell,
                     polarfec_nr_broadcast sent, const void *llrs, size_t count,
                     polarfec_llr_type type) {
    polarfec_nr_broadcast got, none = {0};
    polarfec_result result;
    MUST(polarfec_nr_decode_bch(decoder, &got, &result, cell, llrs, 864 * count, type, &error));
    CHECK(memcmp(&got, result.ok ? &sent : &none, offsetof(polarfec_nr_broadcast, kssb_msb) + 1) == 0);
    CHECK(result.ok == (result.syndrome == 0));
    return result.ok;
}

static void combining(void) {
    static const uint8_t lmaxes[] = {4, 8, 10, 20, 64};
    static float llrs[4 * 864];
    static double doubles[COUNT(llrs)];
    static int16_t shorts[COUNT(llrs)];
    static int8_t bytes[COUNT(llrs)];
    srand48(5);
    // On a clean channel every wrong guess of the timing passes the CRC.
    for (unsigned sfn = 1008; sfn < 1024; sfn++) {
        for (size_t count = 1; count <= 4; count++) {
            IN_CASE("%zu bursts from frame %u", count, sfn);
            polarfec_nr_cell cell = {lrand48() % 1008, lmaxes[lrand48() % COUNT(lmaxes)]};
            polarfec_nr_broadcast sent = send_bursts(llrs, &cell, sfn, 2, count, 127, 0);
            for (size_t i = 0; i < 864 * count; i++)
                doubles[i] = shorts[i] = bytes[i] = (int8_t)llrs[i];
            const void *forms[] = {llrs, doubles, shorts, bytes};
            for (polarfec_llr_type type = POLARFEC_FLOAT32; type <= POLARFEC_INT8; type++)
                CHECK(combines(decoders[sfn % 2], &cell, sent, forms[type], count, type));
        }
    }
    // At an Es/N0 of -16.9 dB, four bursts lose 1 frame in 100, and one loses nearly all.
    polarfec_nr_cell cell = {726, 4};
    int four = 0, one = 0;
    for (int i = 0; i < 200; i++) {
        polarfec_nr_broadcast sent = send_bursts(llrs, &cell, 8 * (i % 128), 2, 4, 0.2021, 1);
        four += combines(decoders[0], &cell, sent, llrs, 4, POLARFEC_FLOAT32);
        one += combines(decoders[0], &cell, sent, llrs + 3 * 864, 1, POLARFEC_FLOAT32);
    }
    IN_CASE("%d and %d of 200", four, one);
    CHECK(four >= 192 && one <= 20);

    polarfec_nr_broadcast got;
    polarfec_result result;
#define COMBINE(count)                                                                             \
    polarfec_nr_decode_bch(decoders[0], &got, &result, &cell, llrs, count, POLARFEC_FLOAT32, &error)
    FAILS(COMBINE(0), SIZE, "0 LLRs are not 1 to 4 bursts of 864");
    FAILS(COMBINE(5 * 864), SIZE, "4320 LLRs");
    llrs[864 + 5] = NAN;
    FAILS(COMBINE(2 * 864), VALUE, "NaN");
    CHECK(error.frame == 1 && error.index == 5 && !result.ok);
    cell.lmax = 16;
    FAILS(COMBINE(864), ARGUMENT, "lmax");
}

// An older burst that is strong makes a sum pass the CRC, with a frame number that may be wrong.
static void spacing(void) {
    static const int steps[] = {2, 1, 4, 8, 16, -2};
    static float llrs[4 * 864];
    float *last = llrs + 3 * 864;
    polarfec_nr_cell cell = {726, 4};
    srand48(6);
    for (size_t s = 0; s < COUNT(steps); s++) {
        for (unsigned sfn = 1016; sfn < 1024; sfn++) {
            IN_CASE("%d frames apart from frame %u", steps[s], sfn);
            polarfec_nr_broadcast sent = send_bursts(llrs, &cell, sfn, steps[s], 4, 1, 0);
            for (size_t i = 0; i < 864; i++)
                last[i] *= 0.9f;
            CHECK(combines(decoders[0], &cell, sent, llrs, 4, POLARFEC_FLOAT32));

            // Too little of the last is left to decode it alone, and then nothing.
            bool follows = steps[s] == 2 && sent.sfn & 6;
            memset(last + 40, 0, (864 - 40) * sizeof *last);
            CHECK(combines(decoders[0], &cell, sent, llrs, 4, POLARFEC_FLOAT32) == follows);
            memset(last, 0, 864 * sizeof *last);
            CHECK(combines(decoders[0], &cell, sent, llrs, 4, POLARFEC_FLOAT32) == follows);
        }
    }
}

static void offset_is_no_broadcast(void) {
    static float llrs[4 * 864];
    srand48(7);
    for (size_t count = 1; count <= 4; count++) {
        for (size_t heard = 1; heard <= count; heard++) {
            IN_CASE("%zu of %zu bursts", heard, count);
            for (size_t i = 0; i < COUNT(llrs); i++)
                llrs[i] = i < 864 * heard ? 0.5 + gaussian() : 0;
            CHECK(!combines(decoders[0], &(polarfec_nr_cell){726, 4}, (polarfec_nr_broadcast){0},
                            llrs, count, POLARFEC_FLOAT32));
        }
    }
}

// The outside vectors have no shared spectrum. Its index bits go, unscrambled, to places 2 and 3,
// and the other 28 or 27 take their turn of the sequence.
static void shared_spectrum(void) {
    for (unsigned index_bits = 1; index_bits <= 2; index_bits++) {
        polarfec_nr_cell cell = {726, 10 * index_bits};
        polarfec_nr_broadcast sent = {.sfn = 6, .ssb_index = 8 * index_bits};
        uint8_t payload[32], sequence[29], *next = sequence;
        MUST(polarfec_nr_pack_bch(payload, 32, &cell, &sent, &error));
        MUST(polarfec_nr_gold(sequence, 29, 726, 3 * (29 - index_bits), &error));
        for (unsigned i = 0; i < 32; i++) {
            bool spared = i == 0 || i == 6 || i == 24 || i == 2 || i == 1 + index_bits;
            CHECK(payload[i] == (spared ? i == 6 || i == 24 || i == 1 + index_bits : *next++));
        }
    }
}

// Each buffer starts on an odd address, and has a value after it that must stay.
#define CHECK_DESCRAMBLING(Type, llr_type, given, negated)                                         \
    do {                                                                                           \
        static char memory[1 + (COUNT(bits) + 1) * sizeof(Type)];                                  \
        for (size_t i = 0; i <= count; i++)                                                        \
            memcpy(memory + 1 + i * sizeof(Type), &(Type){given}, sizeof(Type));                   \
        MUST(polarfec_nr_descramble(memory + 1, count, llr_type, c_init, offset, &error));         \
        for (size_t i = 0; i <= count; i++) {                                                      \
            Type want = i < count && bits[i] ? negated : given;                                    \
            CHECK(memcmp(memory + 1 + i * sizeof(Type), &want, sizeof want) == 0);                 \
        }                                                                                          \
    } while (0)

static void check_sequence(void) {
    static uint8_t bits[MAX_E];
    size_t count = number("e") - 3, offset = number("offset") + 3;
    uint32_t c_init = number("c_init");
    MUST(polarfec_nr_gold(bits, count, c_init, offset, &error));
    CHECK(bits_are(bits, field("coded") + 3));
    CHECK_DESCRAMBLING(int8_t, POLARFEC_INT8, INT8_MIN, INT8_MAX);
    CHECK_DESCRAMBLING(int8_t, POLARFEC_INT8, 7, -7);
    CHECK_DESCRAMBLING(int16_t, POLARFEC_INT16, INT16_MIN, INT16_MAX);
    CHECK_DESCRAMBLING(int16_t, POLARFEC_INT16, -300, 300);
    CHECK_DESCRAMBLING(float, POLARFEC_FLOAT32, 0.5, -0.5);
    CHECK_DESCRAMBLING(double, POLARFEC_FLOAT64, -INFINITY, INFINITY);
}

static void scrambling(void) {
    CHECK(each_line("codec/nr/testdata/gold-vectors.jsonl", check_sequence) == 12);
    FAILS(polarfec_nr_gold(NULL, 1, 1, 0, &error), NULL, "bits");
    FAILS(polarfec_nr_gold(NULL, 0, 1u << 31, 0, &error), ARGUMENT, "31 bits");
    FAILS(polarfec_nr_descramble(NULL, 0, POLARFEC_INT8, 1, SIZE_MAX, &error), ARGUMENT, "offset");
    FAILS(polarfec_nr_descramble(NULL, 0, 4, 1, 0, &error), ARGUMENT, "LLR type 4");
}

static void bare_chain(void) {
    polarfec_nr_chain_options options = {.size = sizeof options,
                                         .a = 12,
                                         .e = 36,
                                         .crc = "crc6",
                                         .n_max = 10,
                                         .channel_interleaver = true};
    polarfec_code *code;
    uint8_t payload[12], coded[36];
    MUST(polarfec_nr_chain(&code, &options, &error));
    polarfec_encoder *encoder = NEW_ENCODER(code);
    MUST(polarfec_encode(encoder, coded, 36, payload, read_bits(payload, "101100111000"), &error));
    CHECK(bits_are(coded, "100001010111010001101101101111100000")); // as a UCI
    CHECK(strstr(polarfec_code_save(code), "\"n_max\": 10"));

    // Only the 5G calls make room for selecting.
    polarfec_decoder *decoder = NEW_DECODER(code);
    FAILS(polarfec_nr_encoder_select(encoder, POLARFEC_NR_UCI, 12, 36, &error), CAPACITY,
          "polarfec_nr_encoder_create");
    FAILS(polarfec_nr_blind_decode_sized(decoder, NULL, 0, POLARFEC_INT8, NULL, &error), CAPACITY,
          "polarfec_nr_decoder_create");
    polarfec_decoder_free(decoder);
    polarfec_encoder_free(encoder);
    polarfec_code_free(code);

    options.input_interleaver = true;
    options.a = 159;
    FAILS(polarfec_nr_chain(&code, &options, &error), ARGUMENT, "input interleaver");
    options.crc = NULL;
    FAILS(polarfec_nr_chain(&code, &options, &error), ARGUMENT, "a chain needs a crc");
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
    RUN(crowded_slot_by_size);
    RUN(combining);
    RUN(spacing);
    RUN(offset_is_no_broadcast);
    for (int packed = 0; packed < 2; packed++) {
        polarfec_encoder_free(encoders[packed]);
        polarfec_decoder_free(decoders[packed]);
    }
}

int main(void) {
    on_each_kernel(tests);
    RUN(bad_broadcasts);
    RUN(shared_spectrum);
    RUN(scrambling);
    RUN(bare_chain);
    return 0;
}
