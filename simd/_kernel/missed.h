// Adding up a ledger: the weight of the codewords that a list missed. Logarithms are to base 2.
#pragma once

#include "ledger.h"
#include "powers.h"
#include "weigh.h"

#define NOTHING (-0x1p1000) // the logarithm of no weight

// Halvings counts the frozen inputs that a wrong path meets only by chance. Those that shortening
// makes certain are not among them.
typedef struct {
    const uint64_t *inputs;
    uint32_t words, count; // so many words hold so many
} Halvings;

INLINE Halvings halvings_of(const Job *job, const Block *block) {
    const Plan *p = job->plan;
    const uint64_t *info = TABLE(uint64_t, p, block->info);
    uint64_t *inputs = SCRATCH(uint64_t, job, spare);
    size_t words = p->shortened.count;
    for (size_t i = 0; i < words; i++) inputs[i] = TABLE(uint64_t, p, p->shortened)[i];
    // From the root down: a sum is certain if both its terms are, and the second term if either is.
    for (size_t half = words / 2; half > 0; half /= 2) {
        for (size_t i = half; i < words; i = (i + 1) | half) {
            uint64_t a = inputs[i - half], b = inputs[i];
            inputs[i - half] = a & b;
            inputs[i] = a | b;
        }
    }
    for (size_t i = 0; i < p->size.length / 64; i++) {
        uint64_t word = i < words ? inputs[i] : 0, lower = UINT32_MAX;
        for (int half = 32; half > 0 && word; half /= 2, lower ^= lower << half) {
            uint64_t a = word & lower, b = word >> half & lower;
            word = (a & b) | (a | b) << half;
        }
        inputs[i] = ~(word | info[i]);
    }
    return (Halvings){.inputs = inputs};
}

// halvings_before takes a position that is no less than at the last call.
INLINE int halvings_before(Halvings *h, uint32_t position) {
    for (; h->words < position / 64; h->words++)
        h->count += __builtin_popcountll(h->inputs[h->words]);
    int within = position % 64;
    return h->count + (within ? __builtin_popcountll(h->inputs[h->words] << (64 - within)) : 0);
}

// Over so many frozen inputs min-sum's errors add up, so the losers are allowed no gain.
enum { LONG_SPAN = 64 };

// find_gains replaces the doubt of each mark, but the last, by what the way to the next one adds
// to the logarithm of a loser's weight.
INLINE void find_gains(const Job *job, const Block *block, Mark *marks, double per_level) {
    const Ledger *l = SCRATCH(Ledger, job, ledger);
    Halvings halvings = halvings_of(job, block);
    int before = halvings_before(&halvings, marks->position);
    for (size_t row = 0; row + 1 < l->rows; row++) {
        Mark *mark = marks + row * l->frames, *next = mark + l->frames;
        int frozen = halvings_before(&halvings, next->position) - before;
        double paid = next->paid - mark->paid, doubt = next->doubt - mark->doubt;
        double gain = paid * per_level + doubt * (1.0 / WHOLE_BIT) - frozen;
        mark->doubt = frozen >= LONG_SPAN ? LESSER(gain, 0) : gain;
        before += frozen;
    }
}

INLINE const uint16_t *metrics_in(const Job *job, size_t row, size_t frame) {
    const Ledger *l = SCRATCH(Ledger, job, ledger);
    return SCRATCH(uint16_t, job, losers) + (row * l->frames + frame) * l->width;
}

INLINE uint16_t best_of(const uint16_t *metrics, size_t count) {
    Piece least = NOBODY;
    for (size_t i = 0; i < count; i += 8) least = MIN(least, LOAD(Piece, metrics + i));
    return least_in(least);
}

enum { PRECISION = 20 }; // bits below the heaviest loser

// mass_of adds up a row whose best has that logarithm. The sum is of integers, so that the order of
// a row, which differs between executors, does not matter.
INLINE int32_t mass_of(const uint16_t *losers, size_t count, float weight, float per_level) {
    typedef VECTOR(uint16_t, INTS) Some;
    enum { AT_ONCE = INTS < 8 ? INTS : 8 };
    Ints best = best_of(losers, count), mass = 0;
    for (size_t i = 0; i < count; i += AT_ONCE) {
        Some some = NOBODY;
        __builtin_memcpy_inline(&some, losers + i, 2 * AT_ONCE);
        Ints metrics = CONVERT(some, Ints);
        Floats exponents = weight - CONVERT(metrics - best, Floats) * per_level;
        Floats shares = exp2_of(GREATER(exponents, (Floats)(-2 * PRECISION)));
        mass += CONVERT(shares * (1 << PRECISION), Ints) & (metrics != NOBODY);
    }
    return __builtin_reduce_add(mass);
}

// log_missed gives that weight in units of the best path's. A metric of 1 is per_level bits.
INLINE double log_missed(const Job *job, const Block *block, size_t frame, double per_level) {
    const Ledger *l = SCRATCH(Ledger, job, ledger);
    size_t rows = l->rows - 1;
    Mark *marks = SCRATCH(Mark, job, marks) + frame;
    find_gains(job, block, marks, per_level);
    double top = NOTHING, ahead = 0;
    for (size_t row = rows; row-- > 0;) {
        Mark *mark = marks + row * l->frames;
        uint16_t best = best_of(metrics_in(job, row, frame), l->width);
        ahead += mark->doubt;
        mark->doubt = best == NOBODY ? NOTHING : ahead - best * per_level; // now the best's weight
        top = GREATER(top, mark->doubt);
    }
    if (top == NOTHING) return NOTHING;

    double mass = 0;
    for (size_t row = 0; row < rows; row++) {
        double weight = marks[row * l->frames].doubt - top;
        if (weight > -PRECISION)
            mass += mass_of(metrics_in(job, row, frame), l->width, weight, per_level);
    }
    return top + (log2_of((float)mass).x - PRECISION);
}

INLINE Floats floats_of(const int16_t *levels) {
    return CONVERT(LOAD(VECTOR(int16_t, INTS), levels), Floats);
}

// shortfall returns how many bits the missed weight is too low, for a frame that passes a CRC. Its
// reasons are with the function of that name in package portable.
INLINE double shortfall(const Job *job, size_t frame, const int16_t *channel,
                        const uint64_t *best) {
    enum { MOST = 8, STEPS = 1 << 12 };
    const Ledger *l = SCRATCH(Ledger, job, ledger);
    size_t length = job->plan->size.length;
    float per_level = l->nats[frame] * (float)LOG2_E;
    Uints steps = 0;
    for (size_t i = 0; i < length; i += INTS) {
        Floats llrs = floats_of(channel + i);
        Floats strengths = LESSER(ABS(llrs) * per_level, (Floats)30);
        steps += (Uints)CONVERT(log2_of(1 + exp2_of(-strengths)) * STEPS + 0.5f, Ints);
    }
    double doubt = 0, exact_per_level = l->nats[frame] * LOG2_E;
    UNROLLED_FOR (int i = 0; i < INTS; i++) doubt += steps[i];
    const Mark *now = &l->now[frame];
    double accounted = now->paid * exact_per_level + now->doubt * (1.0 / WHOLE_BIT) + l->first;
    double against = to_double(weigh(channel, best, length).against);
    double gap = doubt / STEPS + against * per_level - accounted;
    return LESSER(MOST, 0.75 * GREATER(0, gap + 1.35));
}
