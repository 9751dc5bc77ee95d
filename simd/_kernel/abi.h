// The plan and the job as C sees them. internal/plan defines and documents them; the generator
// fails if the two disagree on any constant, or on any field's place or size.
#ifndef POLARFEC_ABI_H
#define POLARFEC_ABI_H

#include <stddef.h>
#include <stdint.h>

enum { MIN_LENGTH = 64, LEAF_STAGE = 4, INT8_TYPICAL = 6, MAX_SEGMENTS = 2, KIND_BITS = 3 };
enum { ALIGNMENT = 64, MAX_BATCH = 32, MAX_STEPS = 5, MAX_LIST_SIZE = 1024 };
enum { FRAME_STATE_BYTES = 192, PATH_STATE_BYTES = 64, LEDGER_BYTES = 384, MARK_BYTES = 24 };
enum { NODE_SPLIT, NODE_RATE0_LEFT, NODE_RATE0, NODE_RATE1, NODE_REP, NODE_SPC };
enum { TASK_ENCODE, TASK_DECODE, TASK_LIST, TASK_DECISIONS };
enum { BUFFER_INPUT, BUFFER_OUTPUT, BUFFER_RESULTS, BUFFER_FROZEN_VALUES, FRAME_BUFFERS };
enum {
    BUFFER_CODEWORD_LLRS = FRAME_BUFFERS,
    BUFFER_MESSAGE_LLRS,
    BUFFER_ERROR_PROBABILITY,
    BUFFER_GENIE,
    BUFFERS
};
enum { LLR_FLOAT32, LLR_FLOAT64, LLR_INT16, LLR_INT8 };
enum { STATUS_DONE, STATUS_BAD_BIT, STATUS_BAD_LLR, STATUS_BAD_FROZEN_VALUE };

typedef uint32_t Node;
#define KIND(node) ((node) & ((1 << KIND_BITS) - 1))
#define ARG(node) ((node) >> KIND_BITS)

typedef struct {
    uint32_t n, k, length;
} Size;

typedef struct {
    uint32_t offset, count;
} Table;

typedef struct {
    uint64_t message_mask, code_mask;
    uint32_t message_word, code_word;
} Move;

typedef struct {
    uint64_t mask, factor;
} Term;

typedef uint16_t LinearMap[6][8];

typedef struct {
    LinearMap offset, keep, add;
} Rule;

typedef struct {
    Table tree, info, moves, terms, checks, generator, inverse, rules;
    uint32_t state_bits, term_word, crc_start;
} Block;

typedef struct {
    uint32_t bytes;
    Size size;
    uint32_t stages, shift, sent, grain, list_size;
    int32_t typical, max_typical;
    uint32_t info_bits, systematic, crc_width, crc_reflects, crc_paths, mask_width, mask;
    uint64_t crc_modulus, crc_inverse, convolution, deconvolution;
    Table unconvolved, transmit, shortened, coset;
    uint32_t num_segments;
    Block segments[MAX_SEGMENTS];
} Plan;

typedef struct {
    double metric;
    float quality;
    uint32_t syndrome;
    uint8_t ok, reserved[7];
} Result;

typedef struct {
    uint32_t message, channel, frames, message_stride, channel_stride;
    uint32_t codeword, spare, coset, wire, repeats, ranking, fits, codewords;
    uint32_t ledger, marks, losers, beliefs, rival;
    uint32_t narrow, wide, sums, maps, paths, states;
} Scratch;

typedef struct {
    uint16_t list_size;
    uint8_t single, batch, frames, min_frames;
} Step;

typedef struct {
    uint32_t list_size, crc_paths;
    float llr_scale;
    uint16_t iterations;
    uint8_t all_iterations, soft;
    uint8_t arithmetic, adaptive, packed, lowest_first, int8_certainty;
    uint8_t batch, num_steps;
    Step steps[MAX_STEPS];
    Size capacity;
    Scratch scratch;
} Settings;

typedef struct {
    void *data;
    size_t stride;
} Buffer;

typedef struct {
    const Plan *plan;
    void *buffers[FRAME_BUFFERS];
} Frame;

typedef struct {
    const Plan *plan;
    void *workspace;
    Buffer buffers[BUFFERS];
    const Frame *scattered;
    const uint16_t *masks;
    uint32_t mask_count, frames;
    uint8_t task, llr_type, any_mask, status;
    uint32_t bad_frame, bad_index, paths;
    Settings settings;
} Job;

#endif
