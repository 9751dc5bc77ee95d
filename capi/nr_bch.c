// The outer step of the BCH, and the combining of its bursts, as in codec/nr's bch.go, combine.go
// and confirm.go. Here a payload is one word, first bit lowest.
#include "nr.h"

#include <math.h>
#include <string.h>

// Where the fields lie before payload_pattern moves them, most significant bit first.
enum { SFN_AT = 0, PHASE_AT = 7, HALF_FRAME_AT = 10, SSB_AT = 11, MIB_AT = 14 };
enum { SFN_BITS = 10, MIB_BITS = 24, PHASES = 4, BCH_WORDS = 512 / 64 };

// Returns a number as a field of the payload.
static uint32_t put(unsigned value, unsigned at, unsigned width) {
    uint32_t payload = 0;
    for (unsigned i = 0; i < width; i++)
        payload |= (uint32_t)(value >> (width - 1 - i) & 1) << payload_pattern[at + i];
    return payload;
}

static unsigned get(uint32_t payload, unsigned at, unsigned width) {
    unsigned value = 0;
    for (unsigned i = 0; i < width; i++)
        value = value << 1 | (payload >> payload_pattern[at + i] & 1);
    return value;
}

// Bits 1 to 6 of the MIB are the top of the frame number, and the others follow one another.
static unsigned place_of_mib(unsigned i) {
    return i == 0 ? MIB_AT : i < 7 ? SFN_AT + i - 1 : MIB_AT + i - 6;
}

// The payload holds all but the low three bits of the SS block index, just before the MIB.
static unsigned index_bits(const polarfec_nr_cell *cell) {
    return (cell->lmax > 8) + (cell->lmax > 16) + (cell->lmax > 32);
}

// This is its own inverse, because it spares the bits that choose the sequence.
static uint32_t scramble(const polarfec_nr_cell *cell, uint32_t payload) {
    unsigned width = index_bits(cell);
    uint32_t spared =
        put(3, PHASE_AT, 2) | put(1, HALF_FRAME_AT, 1) | put(7, MIB_AT - width, width);
    Gold gold = start_gold(cell->id, get(payload, PHASE_AT, 2) * (BCH_A - 3 - width));
    for (uint32_t rest = ~spared; rest; rest &= rest - 1)
        payload ^= next_gold(&gold, 1) * (rest & -rest);
    return payload;
}

static polarfec_status check_below(const char *name, unsigned value, unsigned limit,
                                   polarfec_error *error) {
    if (value >= limit)
        return fail(error, POLARFEC_ERROR_ARGUMENT, "%s must be from 0 to %u, not %u", name,
                    limit - 1, value);
    return POLARFEC_OK;
}

static polarfec_status check_cell(const polarfec_nr_cell *cell, polarfec_error *error) {
    REQUIRE(cell, error);
    unsigned lmax = cell->lmax;
    if (lmax != 4 && lmax != 8 && lmax != 10 && lmax != 20 && lmax != 64)
        return fail(error, POLARFEC_ERROR_ARGUMENT,
                    "lmax must be 4, 8 or 64, or in shared spectrum 10 or 20, not %u", lmax);
    return check_below("cell_id", cell->id, 1008, error);
}

static polarfec_status check_buffers(const polarfec_nr_cell *cell,
                                     const polarfec_nr_broadcast *broadcast, const uint8_t *payload,
                                     bool fits, size_t payload_size, polarfec_error *error) {
    REQUIRE(cell, error);
    REQUIRE(broadcast, error);
    REQUIRE(payload, error);
    if (!fits)
        return fail(error, POLARFEC_ERROR_SIZE,
                    "the payload buffer has %zu bytes, but the BCH has %d bits", payload_size,
                    BCH_A);
    return check_cell(cell, error);
}

polarfec_status polarfec_nr_pack_bch(uint8_t *payload, size_t payload_size,
                                     const polarfec_nr_cell *cell,
                                     const polarfec_nr_broadcast *broadcast,
                                     polarfec_error *error) {
    TRY(check_buffers(cell, broadcast, payload, payload_size >= BCH_A, payload_size, error));
    TRY(check_bits("mib", broadcast->mib, MIB_BITS, error));
    TRY(check_below("sfn", broadcast->sfn, 1 << SFN_BITS, error));
    TRY(check_below("half_frame", broadcast->half_frame, 2, error));
    TRY(check_below("ssb_index", broadcast->ssb_index, cell->lmax, error));
    TRY(check_below("kssb_msb", broadcast->kssb_msb, 2, error));

    uint32_t word = 0;
    for (unsigned i = 0; i < MIB_BITS; i++)
        word |= put(broadcast->mib[i], place_of_mib(i), 1);
    unsigned top = get(word, SFN_AT, 6), sfn = broadcast->sfn, width = index_bits(cell);
    if (top != sfn >> 4)
        return fail(error, POLARFEC_ERROR_ARGUMENT,
                    "bits 1 to 6 of the mib hold %u, but the top six bits of sfn = %u are %u", top,
                    sfn, sfn >> 4);
    word |= put(sfn, SFN_AT, SFN_BITS) | put(broadcast->half_frame, HALF_FRAME_AT, 1);
    word |= put(broadcast->ssb_index >> 3, MIB_AT - width, width);
    if (cell->lmax != 64)
        word |= put(broadcast->kssb_msb, SSB_AT, 1);
    word = scramble(cell, word);
    for (unsigned i = 0; i < BCH_A; i++)
        payload[i] = word >> i & 1;
    return POLARFEC_OK;
}

static void unpack(polarfec_nr_broadcast *broadcast, const polarfec_nr_cell *cell, uint32_t word) {
    unsigned width = index_bits(cell);
    word = scramble(cell, word);
    memset(broadcast, 0, sizeof *broadcast);
    for (unsigned i = 0; i < MIB_BITS; i++)
        broadcast->mib[i] = (uint8_t)get(word, place_of_mib(i), 1);
    broadcast->sfn = (uint16_t)get(word, SFN_AT, SFN_BITS);
    broadcast->half_frame = (uint8_t)get(word, HALF_FRAME_AT, 1);
    broadcast->ssb_index = (uint8_t)(get(word, MIB_AT - width, width) << 3);
    broadcast->kssb_msb = cell->lmax != 64 && get(word, SSB_AT, 1);
}

// Reads a payload in the format of a decoder with these settings.
static uint32_t read_payload(const uint8_t *bytes, bool packed, bool lowest_first) {
    uint32_t word = 0;
    for (unsigned i = 0; i < BCH_A; i++) {
        unsigned bit = packed ? bytes[i / 8] >> (lowest_first ? i % 8 : 7 - i % 8) & 1 : bytes[i];
        word |= (uint32_t)bit << i;
    }
    return word;
}

polarfec_status polarfec_nr_unpack_bch(polarfec_nr_broadcast *broadcast,
                                       const polarfec_nr_cell *cell, const uint8_t *payload,
                                       size_t payload_size, polarfec_error *error) {
    TRY(check_buffers(cell, broadcast, payload, payload_size == BCH_A, payload_size, error));
    TRY(check_bits("payload", payload, BCH_A, error));
    unpack(broadcast, cell, read_payload(payload, false, false));
    return POLARFEC_OK;
}

// ---- Combining

typedef struct {
    const char *llrs; // with no alignment
    size_t count;     // of bursts, the last of which has the age 0
    polarfec_llr_type type;
    bool int8_certainty;
} Bursts;

static inline double llr_at(Bursts bursts, size_t i) {
    union {
        float single;
        double wide;
        int16_t level;
    } value;
    switch (bursts.type) {
    case POLARFEC_FLOAT32:
        memcpy(&value, bursts.llrs + i * sizeof value.single, sizeof value.single);
        return value.single;
    case POLARFEC_FLOAT64:
        memcpy(&value, bursts.llrs + i * sizeof value.wide, sizeof value.wide);
        return value.wide;
    case POLARFEC_INT16:
        memcpy(&value, bursts.llrs + i * sizeof value.level, sizeof value.level);
        return value.level;
    default:
        value.wide = (int8_t)bursts.llrs[i];
        return bursts.int8_certainty && fabs(value.wide) >= INT8_MAX ? value.wide * INFINITY
                                                                     : value.wide;
    }
}

static inline double llr_of(Bursts bursts, unsigned age, unsigned i) {
    return llr_at(bursts, (bursts.count - 1 - age) * BCH_E + i);
}

// A packed codeword in sending order, up to where it starts to repeat.
typedef struct {
    uint64_t bits[BCH_WORDS];
} Word;

static Word encode(uint32_t payload) {
    Word word = {{0}};
    for (; payload; payload &= payload - 1)
        for (unsigned i = 0; i < BCH_WORDS; i++)
            word.bits[i] ^= bch_generator[BCH_WORDS * __builtin_ctzl(payload) + i];
    return word;
}

static inline double sign_at(const Word *word, unsigned i) {
    static const double signs[2] = {1, -1};
    return signs[bit_at(word->bits, i % (64 * BCH_WORDS))];
}

// Sums the bursts of the last one's period, as copies of the last, if that has this phase.
static void combine(double *sums, Bursts bursts, const polarfec_nr_cell *cell, unsigned phase) {
    uint32_t last = scramble(cell, put(phase, PHASE_AT, 2));
    memset(sums, 0, BCH_E * sizeof *sums);
    for (unsigned age = 0; age < bursts.count && age <= phase; age++) {
        // The code is linear, so this turns an earlier burst into a copy of the last.
        Word flips = encode(scramble(cell, put(phase - age, PHASE_AT, 2)) ^ last);
        for (unsigned i = 0; i < BCH_E; i++)
            sums[i] += llr_of(bursts, age, i) * sign_at(&flips, i);
    }
    for (unsigned i = 0; i < BCH_E; i++)
        if (isnan(sums[i])) // two certainties contradict each other
            sums[i] = 0;
}

// ---- Confirming, which confirm.go explains

enum { PROVEN = 8, REFUTED = -4 };
static const double share = 0.8;

typedef struct {
    double correlation, perfect, energy;
} Match;

static double score_of(Match match) {
    return match.energy == 0 ? 0 : match.correlation * fabs(match.correlation) / match.energy;
}

// Returns the payload that was sent so many bursts before this one.
static uint32_t earlier(const polarfec_nr_cell *cell, uint32_t payload, unsigned age) {
    uint32_t plain = scramble(cell, payload);
    unsigned sfn = get(plain, SFN_AT, SFN_BITS);
    return scramble(cell, plain ^ put(sfn ^ (sfn - 2 * age), SFN_AT, SFN_BITS));
}

// Returns the largest finite magnitude, or 1 if that is 0.
static double largest_of(Bursts bursts) {
    double largest = 0;
    for (size_t i = 0; i < bursts.count * BCH_E; i++) {
        double size = fabs(llr_at(bursts, i));
        if (size > largest && size < INFINITY)
            largest = size;
    }
    return largest > 0 ? largest : 1;
}

static Match match_of(Bursts bursts, unsigned age, uint32_t payload, double unit) {
    Word word = encode(payload);
    Match match = {0};
    for (unsigned i = 0; i < BCH_E; i++) {
        double value = llr_of(bursts, age, i) / unit;
        value = value > 1 ? 1 : value < -1 ? -1 : value;
        match.correlation += value * sign_at(&word, i);
        match.perfect += fabs(value);
        match.energy += value * value;
    }
    return match;
}

// Whether the other bursts, newest first, fit as the best one does.
static bool in_step(const Match matches[PHASES], unsigned best) {
    double signal = matches[best].correlation;
    double noise = matches[best].energy - signal * signal / BCH_E;
    double gain = noise > 0 ? share * signal / noise : INFINITY, evidence = 0;
    bool alone = true;
    for (unsigned age = 0; age < PHASES; age++) {
        Match match = matches[age];
        if (age == best || match.energy == 0)
            continue;
        double mean = gain * match.energy < match.perfect ? gain * match.energy : match.perfect;
        evidence += (match.correlation - mean / 2) * mean / match.energy;
        if (evidence > PROVEN || evidence < REFUTED)
            return evidence > PROVEN;
        alone = false;
    }
    return alone;
}

// Whether the last burst holds a payload that was decoded under a guess of its phase.
static bool confirms(Bursts bursts, const polarfec_nr_cell *cell, uint32_t payload,
                     unsigned phase) {
    if (phase == 0)
        return payload != 0; // LLRs that merely lean positive decode to zeros
    if (get(payload, PHASE_AT, 2) != phase)
        return false;
    Match matches[PHASES] = {{0}};
    unsigned best = 0;
    double unit = largest_of(bursts);
    for (unsigned age = 0; age < bursts.count; age++) {
        matches[age] = match_of(bursts, age, earlier(cell, payload, age), unit);
        if (age <= phase && score_of(matches[age]) > score_of(matches[best]))
            best = age;
    }
    return earlier(cell, payload, best) != 0 && (best == 0 || in_step(matches, best));
}

// ---- The call

static polarfec_status check_bursts(Bursts bursts, size_t llr_count, polarfec_error *error) {
    if (llr_count == 0 || llr_count % BCH_E || llr_count > PHASES * BCH_E)
        return fail(error, POLARFEC_ERROR_SIZE, "%zu LLRs are not 1 to %d bursts of %d", llr_count,
                    PHASES, BCH_E);
    bool floats = bursts.type == POLARFEC_FLOAT32 || bursts.type == POLARFEC_FLOAT64;
    for (size_t i = 0; floats && i < llr_count; i++) {
        if (!isnan(llr_at(bursts, i)))
            continue;
        fail(error, POLARFEC_ERROR_VALUE, "frame %zu, index %zu: the LLR is NaN", i / BCH_E,
             i % BCH_E);
        if (error) {
            error->frame = i / BCH_E;
            error->index = i % BCH_E;
        }
        return POLARFEC_ERROR_VALUE;
    }
    return POLARFEC_OK;
}

polarfec_status polarfec_nr_decode_bch(polarfec_decoder *decoder, polarfec_nr_broadcast *broadcast,
                                       polarfec_result *result, const polarfec_nr_cell *cell,
                                       const void *llrs, size_t llr_count,
                                       polarfec_llr_type llr_type, polarfec_error *error) {
    REQUIRE(result, error);
    *result = (polarfec_result){0};
    REQUIRE(broadcast, error);
    memset(broadcast, 0, sizeof *broadcast);
    TRY(check_receiver(decoder, llr_type, NULL, error));
    TRY(check_cell(cell, error));
    REQUIRE(llrs, error);
    const Settings *settings = &decoder->runner.job.settings;
    Bursts bursts = {llrs, llr_count / BCH_E, llr_type, settings->int8_certainty};
    TRY(check_bursts(bursts, llr_count, error));

    Receiver *receiver = decoder->runner.receiver;
    TRY(prepare(&receiver->spare, POLARFEC_NR_BCH, BCH_A, BCH_E, error));
    uint8_t message[BCH_A];
    polarfec_nr_candidate sum = {.code = &receiver->spare.code,
                                 .llrs = receiver->sums,
                                 .llr_count = BCH_E,
                                 .message = message,
                                 .message_size = sizeof message};
    // Guess the phase of the last burst. Phase 0 takes it alone, and so assumes nothing. Then comes
    // the one with the most bursts to add.
    static const unsigned guesses[PHASES] = {0, 3, 2, 1};
    for (unsigned i = 0; i < (bursts.count > 1 ? PHASES : 1) && !sum.result.ok; i++) {
        combine(receiver->sums, bursts, cell, guesses[i]);
        TRY(polarfec_nr_blind_decode(decoder, &sum, 1, POLARFEC_FLOAT64, NULL, error));
        if (!sum.result.ok)
            continue;
        uint32_t payload = read_payload(message, settings->packed, settings->lowest_first);
        sum.result.ok = confirms(bursts, cell, payload, guesses[i]);
        if (sum.result.ok)
            unpack(broadcast, cell, payload);
        else // a caller who looks at the syndrome alone must refuse it too
            sum.result.syndrome = ~sum.result.syndrome;
    }
    *result = sum.result;
    return POLARFEC_OK;
}
