// From the caller's numbers to 16 bits, by a power of two that suits the frame.
// scalingFor in package portable gives the rules and their reasons.
#pragma once

#include "source.h"

// top_halves returns the upper 16 bits of two vectors' values, in no order.
INLINE Ushorts top_halves(Floats a, Floats b) {
    const Shorts even_lane = (Shorts)(Uints)UINT16_MAX;
    return even_lane ? (Ushorts)opaque((Shorts)((Uints)a >> 16)) : (Ushorts)b;
}

// list_exponents writes each binary exponent plus 1, in no order, so that infinities
// and zeros become the two lowest bytes. It reports whether all the values are finite.
INLINE bool list_exponents(Bytes *exponents, Source s, int type) {
    Bytes least = UINT8_MAX;
    for (size_t i = 0; i < s.count; i += STEP) {
        Ushorts low = top_halves(floats_at(s, i, 0, type), floats_at(s, i, 1, type));
        Ushorts high = top_halves(floats_at(s, i, 2, type), floats_at(s, i, 3, type));
        Bytes listed = (Bytes)((low >> 7 & 0xff) | (high << 1 & 0xff00)) + 1;
        least = MIN(least, listed);
        *exponents++ = listed;
    }
    return !any((Shorts)(least == 0));
}

INLINE bool has_nan(Source s, int type) {
    Ints nan = 0;
    for (size_t i = 0; i < s.count; i += STEP) {
        UNROLLED_FOR (int quarter = 0; quarter < 4; quarter++) {
            Floats v = floats_at(s, i, quarter, type);
            nan |= v != v;
        }
    }
    return any((Shorts)nan);
}

// greatest_below wraps round, so a bound of 0 gives the greatest of all.
INLINE uint8_t greatest_below(const Bytes *exponents, size_t count, uint8_t bound) {
    Bytes greatest = 0;
    for (size_t i = 0; i < count; i += STEP) greatest = MAX(greatest, *exponents++ - bound);
    return __builtin_reduce_max(greatest) + bound;
}

// A listed exponent is a float's field plus 1, so that of 1.0 is LISTED_ONE.
enum { LEAST_FINITE = 2, LISTED_ONE = 128, ABOVE_FINITE = 256 };
enum { FAINT_LEVEL = 2, WEAK_LEVEL = 4, FLOAT_REACH = 110 };

// A Census is a frame's listed exponents.
typedef struct {
    const Bytes *exponents;
    size_t count, finite; // of all values, and of those that are neither zero nor infinite
} Census;

INLINE Census census_of(const Bytes *exponents, size_t count) {
    return (Census){exponents, count, count_from(exponents, count, LEAST_FINITE)};
}

// count_under counts the values under a listed exponent, but for zeros.
INLINE size_t count_under(Census c, int exponent) {
    if (exponent == ABOVE_FINITE) return c.finite;
    return c.finite - count_from(c.exponents, c.count, MAX(exponent, +LEAST_FINITE));
}

typedef struct {
    int power;
    int next;  // the listed exponent under which values are weak
    bool many; // so many of those are faint that they are a tier of their own
} Tier;

// scale_tier finds the power of two for the values under a listed exponent.
INLINE Tier scale_tier(Census c, const Plan *p, int ceiling) {
    size_t count = count_under(c, ceiling), info = p->info_bits;
    size_t share = ceiling == ABOVE_FINITE ? (count + 1) / 2 : (count + 3) / 4;
    size_t weaker = count - MIN(info, share); // at most so many are under the typical one
    int typical = count ? greatest_below(c.exponents, c.count, ceiling) : ceiling - 1;
    // It is mostly among the top few, and which of them no predictor could guess. Counts do not
    // wait for one another, as searches would, so those are all counted.
    enum { FEW = 3 };
    for (;;) {
        int passed = 0;
        UNROLLED_FOR (int i = 0; i < FEW; i++) passed += count_under(c, typical - i) > weaker;
        typical -= passed;
        if (!RARELY(passed == FEW)) break;
        typical = greatest_below(c.exponents, c.count, typical + 1);
    }

    size_t few = MAX(1, MIN((int)info, ((int)p->sent - (int)info) / 4));
    for (int level = p->typical;; level++) {
        size_t faint = count_under(c, typical - level + FAINT_LEVEL);
        if (RARELY(faint >= (few + 1) / 2) && level < p->max_typical) continue;
        bool many = faint >= few && faint << (1 + level - p->typical) >=
                                        count_under(c, typical - p->typical + WEAK_LEVEL);
        return (Tier){level + LISTED_ONE - typical, typical - level + WEAK_LEVEL, many};
    }
}

// power_for goes down through at most *depth tiers, and leaves there how many it did.
INLINE int power_for(const Job *job, Census c, int bias, int *depth) {
    const Settings *settings = &job->settings;
    for (int tiers = 0, ceiling = ABOVE_FINITE;; tiers++) {
        Tier tier = scale_tier(c, job->plan, ceiling);
        if (RARELY(tier.many) && settings->soft) {
            int scale_exponent = (__builtin_bit_cast(int32_t, settings->llr_scale) >> 23) - 127;
            tier.power = MAX(tier.power, job->plan->max_typical - 4 + scale_exponent + bias);
        }
        if (!RARELY(tier.many) || settings->soft || tiers == *depth) {
            *depth = tiers;
            return MAX(-112, MIN(125, tier.power));
        }
        ceiling = tier.next;
    }
}

// bias_for returns the exponent by which float64 values are shifted before they are narrowed.
INLINE int bias_for(Source s) {
    typedef VECTOR(uint64_t, INTS) Doubles;
    enum { FIELD = 0x7ff };
    // Wrapping round puts zeros last for the least, and infinities last for the greatest.
    Ints least = FIELD - 1, greatest = 1;
    for (size_t i = 0; i < s.count; i += STEP) {
        UNROLLED_FOR (int quarter = 0; quarter < 4; quarter++) {
            Doubles bits = LOAD(Doubles, step_at(s, i, LLR_FLOAT64) + quarter * sizeof bits);
            Ints exponents = CONVERT(bits >> 52, Ints);
            least = MIN(least, (exponents - 1) & FIELD);
            greatest = MAX(greatest, (exponents + 1) & FIELD);
        }
    }
    int low = __builtin_reduce_max(greatest) - 1 - 1023 - FLOAT_REACH;
    int high = __builtin_reduce_min(least) + 1 - 1023 + FLOAT_REACH;
    return MAX(MIN(low, high), MIN(MAX(low, high), 0));
}

INLINE bool are_all_within_reach(const Bytes *exponents, size_t count) {
    return count_from(exponents, count, LISTED_ONE - FLOAT_REACH) == count &&
           count_from(exponents, count, LISTED_ONE + FLOAT_REACH + 1) == 0;
}

INLINE double power_of_two(int exponent) {
    return __builtin_bit_cast(double, (int64_t)(1023 + exponent) << 52);
}

// scaled multiplies by 2^power, and holds all but zeros between 1 and CERTAIN in magnitude.
// It works on the bits, so the host's handling of denormals has no say.
INLINE Floats scaled(Floats values, int power) {
    const int32_t one = __builtin_bit_cast(int32_t, 1.0f);
    const int32_t certain = __builtin_bit_cast(int32_t, (float)CERTAIN);
    int32_t shift = power * (1 << 23);
    Ints magnitude = (Ints)values & INT32_MAX;
    Ints held = MIN(MAX(magnitude, (Ints)(one - shift)), (Ints)(certain - shift));
    return (Floats)((magnitude != 0 ? held + shift : 0) | ((Ints)values & INT32_MIN));
}

// scale_frame sets the input's unit and depth. It reports whether all the values were numbers.
INLINE bool scale_frame(const Job *job, int16_t *levels, Source s, int type, Input *input) {
    Bytes *exponents = SCRATCH(Bytes, job, repeats);
    if (!list_exponents(exponents, s, type) && type <= LLR_FLOAT64 && has_nan(s, type))
        return false;
    int bias = type == LLR_FLOAT64 && !are_all_within_reach(exponents, s.count) ? bias_for(s) : 0;
    if (RARELY(bias != 0)) {
        s.factor = power_of_two(-bias);
        list_exponents(exponents, s, type);
    }
    int power = power_for(job, census_of(exponents, s.count), bias, &input->depth);
    input->unit = power_of_two(MIN(bias - power, 980));
    for (size_t i = 0; i < s.count; i += STEP) {
        Floats v[4];
        UNROLLED_FOR (int quarter = 0; quarter < 4; quarter++)
            v[quarter] = scaled(floats_at(s, i, quarter, type), power);
        STORE(levels + i, round_to_shorts(v[0], v[1]));
        STORE(levels + i + SHORTS, round_to_shorts(v[2], v[3]));
    }
    return true;
}

INLINE void widen_frame(int16_t *levels, Source s, bool certainty) {
    for (size_t i = 0; i < s.count; i += STEP) {
        UNROLLED_FOR (int half = 0; half < STEP; half += SHORTS) {
            const uint8_t *bytes = step_at(s, i, LLR_INT8) + half;
            Shorts v = CONVERT(LOAD(VECTOR(int8_t, SHORTS), bytes), Shorts);
            if (certainty) v = v >= INT8_MAX ? (Shorts)CERTAIN : v;
            if (certainty) v = v <= -INT8_MAX ? (Shorts)-CERTAIN : v;
            STORE(levels + i + half, v);
        }
    }
}
