// From a 5G chain to its plan: codec/nr/block.go and internal/plan/compile.go in one pass. Each
// table is written where it is to stay, and sets of positions are packed.
#include "nr.h"

#include <string.h>

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

enum { CRC_PATHS = 8, RNTI_BITS = 16, SUB_BLOCKS = 32 };

typedef struct {
    Plan *plan; // its `bytes` is where the next table goes
    const Chain *chain;
    unsigned n; // the mother length
    bool punctures, shortens;
    const uint16_t *order;      // the sub-block interleaver
    uint64_t chosen[MAX_WORDS]; // the inputs of the k bits
    uint64_t info[MAX_WORDS];   // the present segment's: those, less its known zeros
    Checks checks;
} Compiler;

static void *next_table(const Compiler *c) { return (char *)c->plan + c->plan->bytes; }

// Takes what has been written at next_table() into the plan, padded with zeros to whole words.
static Table end_table(Compiler *c, size_t count, size_t each) {
    uint32_t bytes = (uint32_t)(count * each);
    Table table = {count ? c->plan->bytes : 0, (uint32_t)count};
    if (bytes % 8)
        memset((char *)next_table(c) + bytes, 0, 4);
    c->plan->bytes += bytes + bytes % 8;
    return table;
}

static Table store_packed(Compiler *c, const uint64_t *words) {
    memcpy(next_table(c), words, c->plan->size.length / 8);
    return end_table(c, c->plan->size.length / 64, sizeof *words);
}

static unsigned ceil_log2(unsigned value) {
    unsigned stages = 0;
    while (1u << stages < value)
        stages++;
    return stages;
}

// ---- Rate matching and the choice of inputs

static unsigned stages_of(unsigned k, unsigned e, unsigned limit) {
    unsigned stages = ceil_log2(e), for_rate = ceil_log2(k) + 3;
    if (16 * e <= 9u << stages && 16 * k < 9 * e)
        stages--;
    return MAX(MIN_STAGES, MIN(MIN(stages, for_rate), limit));
}

// Marks the codeword positions that are not sent, a sub-block at a time.
static void mark_dropped(const Compiler *c, uint64_t *dropped) {
    unsigned e = c->plan->sent, size = c->n / SUB_BLOCKS;
    unsigned at = c->punctures ? 0 : e, end = c->punctures ? c->n - e : c->n;
    while (at < end) {
        unsigned count = MIN(end, (at | (size - 1)) + 1) - at;
        dropped[c->order[at] / 64] |= ones(count) << c->order[at] % 64;
        at += count;
    }
}

static void choose_inputs(Compiler *c, const uint64_t *dropped) {
    unsigned n = c->n, e = c->plan->sent, k = c->chain->k, lowest = 0;
    if (c->punctures)
        lowest = c->plan->shift + (4 * e >= 3 * n ? 3 * n / 4 - e / 2 : 9 * n / 16 - e / 4);

    uint16_t best[32]; // the latest of them, which for a short UCI is all
    const uint16_t *input = best_first + n - (1 << MIN_STAGES);
    for (unsigned found = 0; found < k + c->chain->parity_checks; input++) {
        unsigned usable = (*input >= lowest) & !bit_at(dropped, *input);
        c->chosen[*input / 64] |= (uint64_t)usable << *input % 64;
        best[found % 32] = *input;
        found += usable;
    }
    if (c->chain->parity_checks)
        place_checks(&c->checks, c->chosen, best, k, e);
}

static Table write_transmit(Compiler *c) {
    unsigned e = c->plan->sent, wrap = c->n - 1, grain = c->plan->grain;
    const uint16_t *circle = c->order + (c->punctures ? c->n - e : 0);
    uint32_t *entry = next_table(c);
    if (!c->chain->interleaves_output) {
        for (unsigned at = 0; at < e; at += grain)
            *entry++ = circle[at & wrap];
        return end_table(c, e / grain, sizeof *entry);
    }
    // The bits fill the rows of a triangle, each one shorter than the row above, and leave by
    // columns.
    unsigned side = 0;
    while (side * (side + 1) / 2 < e)
        side++;
    for (unsigned column = 0; column < side; column++) {
        unsigned end = MIN(e, side * (side + 1) / 2 - column * (column + 1) / 2); // of the column
        for (unsigned at = column, width = side; at < end; at += width--)
            *entry++ = circle[at & wrap];
    }
    return end_table(c, e, sizeof *entry);
}

// ---- A segment

// A segment's bits before the input interleaver: filler, payload, padding and CRC.
typedef struct {
    unsigned filler;
    unsigned first, count; // its part of the packed message
} Part;

// Lists the bits in the order in which they leave the input interleaver.
static void interleave_input(uint8_t *order, unsigned k) {
    unsigned unused = sizeof input_pattern - k;
    for (unsigned i = 0, count = 0; count < k; i++) {
        order[count] = (uint8_t)(input_pattern[i] - unused);
        count += input_pattern[i] >= unused;
    }
}

// Also gives c->info, since it finds where the known zeros lie.
static Table write_moves(Compiler *c, Part part) {
    uint8_t order[sizeof input_pattern];
    bool interleaves = c->chain->interleaves_input;
    if (interleaves)
        interleave_input(order, c->chain->k);
    unsigned width = c->plan->crc_width, crc_at = c->chain->k - width;
    unsigned crc_word = (c->chain->a + 63) / 64, rank = 0;

    Move *const moves = next_table(c), *next = moves;
    for (unsigned word = 0; word < c->plan->size.length / 64; word++) {
        Move open = {.code_word = word};
        uint64_t info = c->chosen[word];
        for (uint64_t rest = info; rest;) {
            unsigned index = interleaves ? order[rank] : rank, offset = index - part.filler;
            bool known = index < crc_at && offset >= part.count;
            unsigned bit = index < crc_at ? part.first + offset : 64 * crc_word + index - crc_at;
            // Without the interleaver, bits go in runs, up to the end of a word or of the payload.
            unsigned most = interleaves || known ? 1 : 64 - bit % 64, count = 0;
            if (index < crc_at)
                most = MIN(most, crc_at - index);
            uint64_t run = rest;
            for (; rest && count < most; count++)
                rest &= rest - 1;
            run ^= rest;
            rank += count;
            if (known) {
                info ^= run;
                continue;
            }
            if (open.code_mask &&
                (open.message_word != bit / 64 || open.message_mask >> bit % 64)) {
                *next++ = open;
                open.message_mask = open.code_mask = 0;
            }
            open.message_word = bit / 64;
            open.message_mask |= ones(count) << bit % 64;
            open.code_mask |= run;
        }
        if (open.code_mask)
            *next++ = open;
        c->info[word] = info;
    }
    return end_table(c, (size_t)(next - moves), sizeof *moves);
}

// Of an aligned run of a packed set, gives the members if it fits a word. For a longer one it gives
// a word that is 0 or all ones just if the run is.
static inline uint64_t run_of(const uint64_t *words, unsigned start, unsigned size) {
    uint64_t first = words[start / 64];
    if (size <= 64)
        return first >> start % 64 & ones(size);
    for (unsigned word = start / 64 + 1; word < (start + size) / 64; word++)
        if (words[word] != first)
            return 1;
    return first;
}

static inline bool is_plain_rate0(const Compiler *c, unsigned start, unsigned size) {
    return !(run_of(c->info, start, size) | run_of(c->checks.bearing, start, size));
}

static unsigned kind_of_leaf(uint64_t info, unsigned size) {
    return info == 0                           ? NODE_RATE0
           : info == (uint64_t)1 << (size - 1) ? NODE_REP
           : info == ones(size)                ? NODE_RATE1
           : info == ones(size) - 1            ? NODE_SPC
                                               : NODE_SPLIT;
}

// Writes the subtree over `size` positions from `start`, and returns its end.
static Node *write_tree(Compiler *c, Node *node, unsigned start, unsigned size) {
    uint64_t info = run_of(c->info, start, size);
    bool dynamic = run_of(c->checks.bearing, start, size);
    unsigned half = size / 2, kind = info || dynamic ? NODE_SPLIT : NODE_RATE0;
    if (size <= 1 << LEAF_STAGE)
        kind = kind_of_leaf(info, size);
    if (kind != NODE_SPLIT) {
        *node = kind | (dynamic ? rule_of_leaf(&c->checks, c->info, start, size) : 0) << KIND_BITS;
        return node + 1;
    }
    if (is_plain_rate0(c, start, half)) {
        *node = NODE_RATE0_LEFT;
        return write_tree(c, node + 1, start + half, half);
    }
    Node *end = write_tree(c, write_tree(c, node + 1, start, half), start + half, half);
    bool rate1 = info == ones(MIN(size, 64)) && !dynamic;
    *node = rate1 ? NODE_RATE1 | (Node)(end - node - 1) << KIND_BITS : NODE_SPLIT;
    return end;
}

// Returns value * y^power modulo the reflected generator.
static uint64_t scale(uint64_t value, int power, const Crc *crc) {
    for (; power > 0; power--) {
        value <<= 1;
        value ^= -(value >> crc->width) & crc->modulus;
    }
    for (; power < 0; power++)
        value = shift_crc(value, crc);
    return value;
}

static Table write_terms(Compiler *c, Part part) {
    unsigned end = part.first + part.count, unused = -end % 64;
    unsigned count = (end + unused) / 64 - part.first / 64;
    Term *terms = next_table(c);
    terms[count - 1] =
        (Term){UINT64_MAX >> unused, scale(1, (int)unused - (int)c->chain->padding, c->chain->crc)};
    for (unsigned i = count - 1; i > 0; i--)
        terms[i - 1] = (Term){UINT64_MAX, scale(terms[i].factor, -64, c->chain->crc)};
    terms[0].mask &= UINT64_MAX << part.first % 64;
    return end_table(c, count, sizeof *terms);
}

static void write_checks(Compiler *c, Block *block) {
    const Checks *checks = &c->checks;
    unsigned words = c->plan->size.length / 64;
    uint64_t *row = next_table(c);
    for (unsigned i = 0; i < checks->count; i++, row += 1 + words) {
        row[0] = checks->positions[i];
        memcpy(row + 1, checks->sources[i], words * sizeof *row);
    }
    block->checks = end_table(c, checks->count * (1 + words), sizeof *row);

    Rule *rules = next_table(c);
    for (unsigned i = 0; i < checks->rule_count; i++)
        write_rule(&rules[i], &checks->rules[i], checks->state_bits);
    block->rules = end_table(c, checks->rule_count, sizeof *rules);
    block->state_bits = checks->state_bits;
}

static void write_segment(Compiler *c, Block *block, Part part) {
    const Chain *chain = c->chain;
    block->moves = write_moves(c, part);
    block->info = store_packed(c, c->info);
    Node *tree = next_table(c), *end = write_tree(c, tree, 0, c->plan->size.length);
    block->tree = end_table(c, (size_t)(end - tree), sizeof *tree);
    block->terms = write_terms(c, part);
    write_checks(c, block);
    block->term_word = part.first / 64;
    if (chain->crc_start)
        block->crc_start =
            (uint32_t)scale(chain->crc_start, -(int)(part.count + chain->padding), chain->crc);
}

// ---- The whole

unsigned compile_chain(Plan *plan, const Chain *chain) {
    unsigned k = chain->k, e = chain->e / chain->segments, filler = chain->a % chain->segments;
    unsigned n = 1u << stages_of(k, e, chain->stage_limit), length = MAX(n, MIN_LENGTH);
    bool punctures = e < n && 16 * k <= 7 * e;
    Compiler c = {.plan = plan,
                  .chain = chain,
                  .n = n,
                  .punctures = punctures,
                  .shortens = e < n && !punctures,
                  .order = interleaved + n - (1 << MIN_STAGES)};

    memset(plan, 0, (sizeof *plan + 7) / 8 * 8);
    plan->bytes = (sizeof *plan + 7) / 8 * 8;
    plan->size = (Size){chain->e, chain->a, length};
    plan->stages = ceil_log2(length);
    plan->shift = length - n;
    plan->sent = e;
    // Positions come in fours if the sub-blocks are that long, and none is cut or interleaved
    // again.
    plan->grain = n >= 4 * SUB_BLOCKS && e % 4 == 0 && !chain->interleaves_output ? 4 : 1;
    plan->info_bits = k - chain->padding - filler;
    plan->max_typical = (int32_t)MIN(9, 15 - (ceil_log2(e) + 1) / 2);
    plan->typical = MIN(INT8_TYPICAL, plan->max_typical);
    plan->crc_width = chain->crc->width;
    plan->crc_paths = CRC_PATHS;
    plan->mask_width = chain->masked ? RNTI_BITS : 0;
    plan->crc_modulus = chain->crc->modulus;
    plan->crc_inverse = chain->crc->inverse;
    plan->num_segments = chain->segments;

    uint64_t dropped[MAX_WORDS] = {0};
    mark_dropped(&c, dropped);
    choose_inputs(&c, dropped);
    plan->transmit = write_transmit(&c);
    if (c.shortens)
        plan->shortened = store_packed(&c, dropped);

    unsigned first = chain->a / chain->segments;
    write_segment(&c, &plan->segments[0], (Part){filler, 0, first});
    if (chain->segments > 1)
        write_segment(&c, &plan->segments[1], (Part){0, first, chain->a - first});

    // Kernels read packed tables four words at a time.
    memset(next_table(&c), 0, 3 * sizeof(uint64_t));
    end_table(&c, 3, sizeof(uint64_t));
    return n;
}
