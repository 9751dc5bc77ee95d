/* polarfec: polar codes, encoded and list-decoded on SIMD kernels. C99 or C++11.
 *
 * A whole program; build it with `cc example.c $(pkg-config --cflags --libs polarfec)`:
 *
 *     #include <polarfec.h>
 *     #include <stdio.h>
 *
 *     int main(void) {
 *         polarfec_code_options shape = {.size = sizeof shape, .n = 128, .k = 64, .crc = "crc11"};
 *         polarfec_decoder_options list = {.size = sizeof list, .list_size = 8};
 *         polarfec_code *code = NULL;
 *         polarfec_encoder *encoder = NULL;
 *         polarfec_decoder *decoder = NULL;
 *         polarfec_error error;
 *         polarfec_result result;
 *         uint8_t message[64] = {1, 0, 1, 1}, codeword[128];
 *         float llrs[128];
 *
 *         if (polarfec_code_create(&code, &shape, &error) ||
 *             polarfec_encoder_create(&encoder, code, NULL, &error) ||
 *             polarfec_decoder_create(&decoder, code, &list, &error) ||
 *             polarfec_encode(encoder, codeword, 128, message, 64, &error))
 *             return puts(error.message), 1;
 *         for (int i = 0; i < 128; i++)
 *             llrs[i] = codeword[i] ? -1.0f : 1.0f;
 *         llrs[5] = -llrs[5];
 *         if (polarfec_decode(decoder, message, 64, &result, 1, llrs, 128, POLARFEC_FLOAT32, &error))
 *             return puts(error.message), 1;
 *         printf("ok %d, metric %.1f\n", result.ok, result.metric);
 *
 *         polarfec_decoder_free(decoder);
 *         polarfec_encoder_free(encoder);
 *         polarfec_code_free(code);
 *         return !result.ok;
 *     }
 *
 * Objects. A code is immutable, and any number of threads may share it. An encoder or a decoder is
 * the scratch memory of one thread at a time. It keeps its code alive, so objects may be freed in
 * any order. A create function sets its first argument, to NULL if it fails.
 *
 * Values. k counts message bits, without the CRC, and n counts transmitted bits. A bit is a byte of
 * exactly 0 or 1, unless `packed` is set. An LLR is ln(P(0)/P(1)): positive means 0, zero is an
 * erasure and an infinity is certainty. Its scale matters only to soft output and "exact".
 *
 * Buffers. Each comes with its size, in elements. The input holds any whole number of frames, one
 * after another, and an output has room for at least as many. Bits and LLRs need no alignment.
 * Input and output must not overlap.
 *
 * Options. Zero a struct, set its `size` to its sizeof, then set the fields that you need. Zero is
 * always the default. Later releases add fields at the end, and programs need no rebuilding.
 *
 * Real time. Each function is marked as one of:
 *
 *   [real-time]  Allocates nothing, takes no lock and makes no system call, even when it fails.
 *                Works on any thread and in a forked child, may be interrupted by any signal handler,
 *                and needs at most POLARFEC_STACK_BYTES of stack. For encoding and decoding this
 *                holds on a SIMD kernel. On the "portable" one, which also serves "float" and
 *                "exact" arithmetic, those calls are of the next kind.
 *   [set-up]     May allocate and block. Thread-safe. Signals wait until it returns. In a child
 *                forked after the library was loaded, it returns POLARFEC_ERROR_FORKED.
 *   [frees]      Calls free() and nothing else. Accepts NULL, and works in a forked child.
 */
#ifndef POLARFEC_H
#define POLARFEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Version ---------------------------------------------------------------------------------- */

#define POLARFEC_VERSION "0.3.0"
#define POLARFEC_VERSION_NUMBER 300 /* major * 10000 + minor * 100 + patch */

/* The same two values, from the library that is loaded. [real-time] */
const char *polarfec_version(void);
unsigned polarfec_version_number(void);

/* The most stack that a [real-time] call uses. */
#define POLARFEC_STACK_BYTES 16384

/* ---- Errors ----------------------------------------------------------------------------------- */

/* What every call that can fail returns. The numbers never change; later releases may add more. */
typedef enum polarfec_status {
    POLARFEC_OK = 0,
    POLARFEC_ERROR_NULL = 1,     /* a pointer that is needed is NULL, or no code has been set */
    POLARFEC_ERROR_ARGUMENT = 2, /* an option, a name or a saved code is not valid */
    POLARFEC_ERROR_SIZE = 3,     /* the input is not whole frames, or an output is too short */
    POLARFEC_ERROR_VALUE = 4,    /* an LLR is NaN, or a bit is neither 0 nor 1 */
    POLARFEC_ERROR_CAPACITY = 5, /* the code is too large for this encoder or decoder */
    POLARFEC_ERROR_MEMORY = 6,   /* an allocation failed */
    POLARFEC_ERROR_FORKED = 7,   /* a [set-up] call was made in a forked child */
    POLARFEC_ERROR_INTERNAL = 8  /* a bug in polarfec */
} polarfec_status;

/* The details of a failure. The last argument of a call may point to one, or be NULL. It is written
 * only when the call fails. */
typedef struct polarfec_error {
    polarfec_status status;
    size_t frame;      /* for POLARFEC_ERROR_VALUE, the frame at fault; those before it are done */
    size_t index;      /* and the value's place in that frame */
    char message[488]; /* one line that names the offending value */
} polarfec_error;

/* A fixed description of a status. [real-time] */
const char *polarfec_status_string(polarfec_status status);

/* ---- Kernels ---------------------------------------------------------------------------------- */

/* Gives the default kernel: "avx512", "avx2", "sse4", "neon" or "portable". It is the best that
 * this CPU has, unless the environment variable POLARFEC_KERNEL names another. One that the CPU
 * lacks is an error. The name is never freed. [set-up] */
polarfec_status polarfec_kernel(const char **name, polarfec_error *error);

/* ---- Codes ------------------------------------------------------------------------------------ */

typedef struct polarfec_code polarfec_code;

/* The positions from start up to, but not including, stop. */
typedef struct polarfec_range {
    uint32_t start, stop;
} polarfec_range;

/* A pick of positions at random, for "puncture-random". */
typedef struct polarfec_draw {
    size_t count;                 /* 0 means all that are still missing */
    const polarfec_range *ranges; /* none means the whole codeword */
    size_t range_count;
    bool bit_reversed; /* the ranges are places in the bit-reversed codeword */
} polarfec_draw;

/* A dynamic frozen bit: the input at `position` is the XOR of earlier information positions. */
typedef struct polarfec_constraint {
    size_t position;
    const uint32_t *sources;
    size_t source_count;
} polarfec_constraint;

/* n and k are enough. An option that the construction or the scheme would ignore is an error.
 * Positions are in natural order, from 0. docs/constructions.md says which choice suits what. */
typedef struct polarfec_code_options {
    size_t size;
    size_t n; /* any number from 2 to 2^22, behind which is a mother length of at most 2^20 */
    size_t k; /* may be 0 if the positions are given */
    /* "crc6", "crc11", "crc16", "crc19", "crc24a", "crc24b", "crc24c", "crc32", or a polynomial with
     * its top term, such as "0x11021". NULL means none. */
    const char *crc;
    bool systematic;   /* the message and the CRC appear in the codeword */
    bool bit_reversed; /* the codeword is sent in bit-reversed order, as GNU Radio does */

    /* "pw", the default, "hpw", "epw", "ipw", "ga", "bhattacharyya", "tal-vardy", "nr",
     * "reed-muller" or "ebch", which is a subcode of an extended BCH code. */
    const char *construction;
    double beta;                 /* the base of "pw", "hpw", "epw" and "ipw" */
    const double *epw_constants; /* a to h */
    size_t epw_constant_count;
    size_t n_max;    /* of "ipw" */
    const char *phi; /* of "ga": "exact", the default, or "two-piece" */
    /* The channel for which "ga", "bhattacharyya" and "tal-vardy" design, in at most one form: Eb/N0
     * in dB, Es/N0 in dB, or an erasure probability. The last two have one value, or n values. */
    const double *design_ebn0;
    const double *design_esn0;
    size_t design_esn0_count;
    const double *design_erasure;
    size_t design_erasure_count;

    /* Any one of the next three replaces the construction. An order is least reliable first. */
    const uint32_t *order;
    size_t order_count;
    const uint32_t *info_positions;
    size_t info_position_count;
    const uint32_t *frozen_positions;
    size_t frozen_position_count;
    /* A bit for each of frozen_positions, or else for each frozen position in increasing order. */
    const uint8_t *frozen_values;
    size_t frozen_value_count;

    size_t mother_length;
    /* "puncture-first", "shorten-last", "repeat" and others. By default it follows from the rate. */
    const char *rate_matching;
    /* These replace rate_matching with the codeword positions that are not sent. */
    const uint32_t *punctured;
    size_t punctured_count;
    const uint32_t *shortened;
    size_t shortened_count;
    const uint32_t *permutation; /* of "shorten-permuted": where each bit of an index moves */
    size_t permutation_count;
    const polarfec_draw *puncture_draws; /* of "puncture-random", as is the seed */
    size_t puncture_draw_count;
    uint64_t puncture_seed;
    /* Accept a code that would be refused as ruinous, for its puncturing or for positions that a
     * known slip explains. */
    bool allow_catastrophic;
    /* How the information set answers to rate matching: "rebuild", the default, "skip" or "keep". */
    const char *info_set;

    const char *label; /* a line that describes the code, and is saved with it */

    /* A PAC code's polynomial in octal, such as "133", whose leftmost bit is c_0. */
    const char *convolution;
    const polarfec_constraint *dynamic_frozen;
    size_t dynamic_frozen_count;

    /* As CRC catalogues give them: "refin" with "refout", "init" and "xorout". */
    bool crc_reflected;
    uint32_t crc_start;
    uint32_t crc_xor;

    size_t design_distance; /* of "ebch"; by default the greatest that leaves room for the message */

    /* Two more forms of the design channel, for "tal-vardy": one flip probability, or n of them, or
     * samples of LLRs whose signs are as if zeros had been sent. */
    const double *design_flip;
    size_t design_flip_count;
    const double *design_llrs;
    size_t design_llr_count;

    size_t crc_width;        /* with it, `crc` may lack its top term, as in catalogues */
    size_t design_list_size; /* the list size of a decoder that names none; it is saved too */
} polarfec_code_options;

/* Builds a code. The options and their arrays are not needed afterwards. [set-up] */
polarfec_status polarfec_code_create(polarfec_code **code, const polarfec_code_options *options,
                                     polarfec_error *error);

/* These build the code that a matrix's rows span, or on whose words they have even parity. The matrix
 * is a bit in each byte, row after row. Its columns are the mother length, and rows may depend on one
 * another. `options` may be NULL, or add a CRC, rate matching or a smaller k. With independent rows
 * of a generator G, a message m becomes m·G, unless the code is systematic or a subcode. [set-up] */
polarfec_status polarfec_code_from_generator(polarfec_code **code,
                                             const uint8_t *matrix, size_t rows, size_t columns,
                                             const polarfec_code_options *options,
                                             polarfec_error *error);
polarfec_status polarfec_code_from_parity_checks(polarfec_code **code,
                                                 const uint8_t *matrix, size_t rows, size_t columns,
                                                 const polarfec_code_options *options,
                                                 polarfec_error *error);

/* Builds a code from the JSON that any part of polarfec saved. [set-up] */
polarfec_status polarfec_code_load(polarfec_code **code, const char *text, size_t text_size,
                                   polarfec_error *error);

/* Gives up the caller's hold on a code. Encoders and decoders that use it still can. [frees] */
void polarfec_code_free(polarfec_code *code);

/* These describe a code, and give 0 or NULL for NULL. What they point to belongs to the code.
 * [real-time] */
size_t polarfec_code_n(const polarfec_code *code);
size_t polarfec_code_k(const polarfec_code *code);
size_t polarfec_code_mother_length(const polarfec_code *code);
size_t polarfec_code_crc_width(const polarfec_code *code);
/* The inputs that are not frozen, and the codeword positions that are not sent, in increasing
 * order. `count` receives how many there are. */
const uint32_t *polarfec_code_info_positions(const polarfec_code *code, size_t *count);
const uint32_t *polarfec_code_punctured(const polarfec_code *code, size_t *count);
const uint32_t *polarfec_code_shortened(const polarfec_code *code, size_t *count);
/* The code as JSON, ended by a zero byte. It yields the same codewords in every later release. */
const char *polarfec_code_save(const polarfec_code *code);

/* Describes a code that polarfec_code_create would refuse as a likely mistake, but that was loaded or
 * insisted on. It writes a line for each cause, with the cure, and ends with a zero byte. For most
 * codes that is all. 1024 bytes are enough. [set-up] */
polarfec_status polarfec_code_warnings(const polarfec_code *code, char *text, size_t room,
                                       polarfec_error *error);

/* These write a matrix of the transmitted bits, in rows of n bytes. `rows` receives how many it has,
 * even if `room` bytes are too few: k for the one, and n - k for the other, or more if puncturing gives
 * two messages the same codeword. [set-up] */
polarfec_status polarfec_code_generator_matrix(const polarfec_code *code, uint8_t *matrix,
                                               size_t room, size_t *rows, polarfec_error *error);
polarfec_status polarfec_code_parity_check_matrix(const polarfec_code *code, uint8_t *matrix,
                                                  size_t room, size_t *rows, polarfec_error *error);

/* What is known of a code's lightest words, other than the word of zeros. */
typedef struct polarfec_distance {
    uint64_t count;       /* how many of that weight were found */
    uint32_t weight;      /* the least that was found: the minimum distance, or an upper bound */
    uint32_t lower_bound; /* no word is lighter than this */
    bool exact;           /* no word is lighter than `weight`, and `count` has all of them */
    uint8_t reserved[7];
} polarfec_distance;

/* Searches for the lightest words of the code as it is sent. It ends after max_steps, with bounds if
 * need be. 0 means 200 million, which take a few seconds. [set-up] */
polarfec_status polarfec_code_minimum_distance(const polarfec_code *code, polarfec_distance *distance,
                                               uint64_t max_steps, polarfec_error *error);

/* Writes the order from which those options would pick the information positions, least reliable
 * first. It has as many entries as the mother length. Only "ipw" and a design in Eb/N0 need k.
 * [set-up] */
polarfec_status polarfec_reliability_order(uint32_t *order, size_t order_count,
                                           const polarfec_code_options *options,
                                           polarfec_error *error);

/* These read positions from a file's contents, for the options above: a list or a mask, as text or as
 * .npy, or an AFF3CT order, which comes out least reliable first.
 * `count` receives how many there are, even if `room` is too
 * small for them. docs/code-files.md gives the formats. [set-up] */
polarfec_status polarfec_parse_list(uint32_t *positions, size_t room, size_t *count,
                                    const char *text, size_t text_size, bool one_based,
                                    polarfec_error *error);
polarfec_status polarfec_parse_aff3ct(uint32_t *order, size_t room, size_t *count,
                                      const char *text, size_t text_size, polarfec_error *error);

/* Writes an order as an AFF3CT file, ended by a zero byte. 8 * order_count + 64 bytes are enough.
 * The channel, "awgn", "bec" or "bsc", and its noise are only a note. [set-up] */
polarfec_status polarfec_marshal_aff3ct(char *text, size_t room,
                                        const uint32_t *order, size_t order_count,
                                        const char *channel, double noise, polarfec_error *error);

/* ---- Encoding --------------------------------------------------------------------------------- */

typedef struct polarfec_encoder polarfec_encoder;

typedef struct polarfec_encoder_options {
    size_t size;
    /* Eight bits a byte, most significant first. Each frame starts on a byte; spare bits are
     * ignored in input and 0 in output. */
    bool packed;
    /* NULL means that of polarfec_kernel(). All kernels give the same results. */
    const char *kernel;
    /* Where a packed byte has its first bit: "big", the default, or "little", the lowest place. */
    const char *bit_order;
} polarfec_encoder_options;

/* Makes an encoder and touches all of its memory. `options` may be NULL. [set-up] */
polarfec_status polarfec_encoder_create(polarfec_encoder **encoder, const polarfec_code *code,
                                        const polarfec_encoder_options *options,
                                        polarfec_error *error);

/* [frees] */
void polarfec_encoder_free(polarfec_encoder *encoder);

/* Switches to a code whose n, k and mother length are no larger than those for which the encoder
 * was made. If nothing else holds the old code, a later [set-up] or [frees] call frees it.
 * [real-time] */
polarfec_status polarfec_encoder_set_code(polarfec_encoder *encoder, const polarfec_code *code,
                                          polarfec_error *error);

/* Turns messages of k bits into codewords of n bits, adding the CRC. [real-time] */
polarfec_status polarfec_encode(polarfec_encoder *encoder,
                                uint8_t *codewords, size_t codewords_size,
                                const uint8_t *messages, size_t messages_size,
                                polarfec_error *error);

/* As polarfec_encode(), with frozen values for each frame in place of the code's own. A frame has a
 * bit for each input that is not an information position, in increasing order, packed if the messages
 * are. At a dynamic frozen bit the value is added to the parity. [real-time] */
polarfec_status polarfec_encode_with_frozen(polarfec_encoder *encoder,
                                            uint8_t *codewords, size_t codewords_size,
                                            const uint8_t *messages, size_t messages_size,
                                            const uint8_t *frozen_values, size_t frozen_values_size,
                                            polarfec_error *error);

/* ---- Decoding --------------------------------------------------------------------------------- */

typedef struct polarfec_decoder polarfec_decoder;

typedef struct polarfec_decoder_options {
    size_t size;
    /* The number of paths, up to 1024. 0 and 1 mean successive cancellation (SC). */
    size_t list_size;
    /* "fixed" is min-sum in 16 bits on the kernels, and the default. "float" is min-sum in
     * doubles. "exact" uses the true check-node rule. */
    const char *arithmetic;
    /* Try the CRC on only this many of the best paths, which bounds false alarms. 0 means 8 for
     * 5G codes, and otherwise all. */
    size_t crc_paths;
    /* Try SC, then a list of 8 if list_size is larger, then list_size, until the CRC passes. In
     * "fixed", lists of 32 and 128 come before the last where they are at most half of it. With a
     * CRC of 8 bits or fewer, false alarms make it lose many more frames than the full list. */
    bool adaptive;
    /* Read an int8 of 127, -127 or -128 as an infinity, as srsRAN Project does. Leave it off
     * where such values are merely clipped, as in srsRAN 4G. */
    bool int8_certainty;
    /* As for an encoder. */
    bool packed;
    const char *kernel;
    const char *bit_order;
    /* "list" is the default, and includes SC. "scan" (soft cancellation) and "bp" (belief
     * propagation) are baselines: they lose more frames, and take no dynamic frozen bits. */
    const char *algorithm;
    /* Of "scan" or "bp", up to 1000. 0 means 1 for "scan" and 20 for "bp". */
    size_t iterations;
    /* The true LLR that an input of 1 stands for. It matters to soft output and to "exact"
     * arithmetic. 0 means 1, but soft output from integers must state it. */
    double llr_scale;
    /* Keep "bp" from stopping as soon as its decisions form a codeword. */
    bool all_iterations;
    /* Make a decoder for polarfec_decode_soft(). */
    bool soft;
} polarfec_decoder_options;

typedef enum polarfec_llr_type {
    POLARFEC_FLOAT32 = 0,
    POLARFEC_FLOAT64 = 1,
    POLARFEC_INT16 = 2,
    POLARFEC_INT8 = 3
} polarfec_llr_type;

/* The verdict on one frame, or on one path of a list. */
typedef struct polarfec_result {
    /* The sum of |LLR| where the decoded codeword contradicts the input. Lower is better. With
     * "fixed" arithmetic it is exact only up to quantisation and saturation. */
    double metric;
    /* 1 if the codeword contradicts nothing; near or below 0 if it fits as it would fit noise. */
    float quality;
    /* The CRC of the decoded message XOR the decoded CRC bits: 0 when an unmasked CRC passes, and
     * the RNTI when a DCI does. If a frame passes and is still not ok, this is complemented. */
    uint32_t syndrome;
    /* The CRC passed, or there is none. A frame with fewer than k LLRs other than 0 is never ok. */
    bool ok;
    uint8_t reserved[7];
} polarfec_result;

/* Makes a decoder and touches all of its memory. `options` may be NULL. [set-up] */
polarfec_status polarfec_decoder_create(polarfec_decoder **decoder, const polarfec_code *code,
                                        const polarfec_decoder_options *options,
                                        polarfec_error *error);

/* [frees] */
void polarfec_decoder_free(polarfec_decoder *decoder);

/* As polarfec_encoder_set_code(). [real-time] */
polarfec_status polarfec_decoder_set_code(polarfec_decoder *decoder, const polarfec_code *code,
                                          polarfec_error *error);

/* Gives a decoder's options with list_size, arithmetic, kernel and iterations filled in. Set
 * options->size first. The names are never freed. [real-time] */
polarfec_status polarfec_decoder_get_options(const polarfec_decoder *decoder,
                                             polarfec_decoder_options *options,
                                             polarfec_error *error);

/* Turns frames of n LLRs into messages of k bits, with a result for each unless `results` is NULL.
 * A failed CRC is not an error: the best path is written, and is not ok. SC, short lists and
 * adaptive decoders are faster on a batch than on single frames, with the same results.
 * [real-time] */
polarfec_status polarfec_decode(polarfec_decoder *decoder,
                                uint8_t *messages, size_t messages_size,
                                polarfec_result *results, size_t result_count,
                                const void *llrs, size_t llr_count, polarfec_llr_type llr_type,
                                polarfec_error *error);

/* As polarfec_decode(), with the frozen values of polarfec_encode_with_frozen(). [real-time] */
polarfec_status polarfec_decode_with_frozen(polarfec_decoder *decoder,
                                            uint8_t *messages, size_t messages_size,
                                            polarfec_result *results, size_t result_count,
                                            const void *llrs, size_t llr_count,
                                            polarfec_llr_type llr_type,
                                            const uint8_t *frozen_values, size_t frozen_values_size,
                                            polarfec_error *error);

/* Writes every path of each frame's final list, best metric first. The outputs need room for
 * list_size paths of each frame. `paths` receives how many of those were written, which is fewer if
 * the code has fewer codewords. adaptive and crc_paths do not apply. [real-time] */
polarfec_status polarfec_decode_list(polarfec_decoder *decoder, size_t *paths,
                                     uint8_t *messages, size_t messages_size,
                                     polarfec_result *results, size_t result_count,
                                     const void *llrs, size_t llr_count, polarfec_llr_type llr_type,
                                     polarfec_error *error);

/* Returns POLARFEC_ERROR_VALUE if some input is unlikely to be signed LLRs, as bits, probabilities
 * and unsigned bytes are not. Those decode as the all-zero codeword, whose CRC usually passes. Decoding
 * never calls this, so call it once on a first frame. It knows no code, so an all-zero codeword with
 * erasures or fades can fail too. [set-up] */
polarfec_status polarfec_check_llrs(const void *llrs, size_t llr_count, polarfec_llr_type llr_type,
                                    polarfec_error *error);

/* ---- Soft output ------------------------------------------------------------------------------ */

/* Where a decoder writes how sure it is, frame after frame. An output that is NULL is left out. The
 * LLRs are a posteriori, finite, and true ones whatever llr_scale is. */
typedef struct polarfec_soft {
    /* Of the n transmitted bits. Subtract the input for the extrinsic LLRs. */
    float *llrs;
    size_t llr_count;
    /* Of the k message bits. */
    float *message_llrs;
    size_t message_llr_count;
    /* That the decoded message is wrong, which is 1 if the CRC fails. "scan" and "bp" have none. */
    float *error_probabilities;
    size_t error_probability_count;
} polarfec_soft;

/* As polarfec_decode_with_frozen(), with soft output, for a decoder whose options ask for it.
 * `frozen_values` may be NULL, for the code's own.
 *
 * UNLIKE HARD DECODING, THIS NEEDS TRUE LLRS, such as 2y/sigma^2 for BPSK. With twice the true
 * values it predicts half the errors. Integer input must come with an llr_scale. [real-time] */
polarfec_status polarfec_decode_soft(polarfec_decoder *decoder,
                                     uint8_t *messages, size_t messages_size,
                                     polarfec_result *results, size_t result_count,
                                     const polarfec_soft *soft,
                                     const void *llrs, size_t llr_count, polarfec_llr_type llr_type,
                                     const uint8_t *frozen_values, size_t frozen_values_size,
                                     polarfec_error *error);

/* Writes the LLR on which an SC decoder decides each input of the transform, frozen ones included:
 * as many as the mother length for each frame, in the input's units times llr_scale. A genie is the
 * messages that were sent, and corrects each decision before the next one is made. If it is NULL,
 * SC goes on from its own decisions. [real-time] */
polarfec_status polarfec_decision_llrs(polarfec_decoder *decoder,
                                       float *decisions, size_t decision_count,
                                       const void *llrs, size_t llr_count,
                                       polarfec_llr_type llr_type,
                                       const uint8_t *genie, size_t genie_size,
                                       polarfec_error *error);

/* ---- 5G NR (3GPP TS 38.212) ------------------------------------------------------------------- */

/* A channel is a code with k = A payload bits and n = E coded bits. It covers the whole chain, from
 * the CRC to the channel interleaver. [set-up] */
polarfec_status polarfec_nr_dci(polarfec_code **code, size_t a, size_t e, uint16_t rnti,
                                polarfec_error *error);
polarfec_status polarfec_nr_uci(polarfec_code **code, size_t a, size_t e, polarfec_error *error);
polarfec_status polarfec_nr_bch(polarfec_code **code, polarfec_error *error);

/* The sidelink: its broadcast channel, whose e is 1782 or, with the extended cyclic prefix, 1386, and
 * the two stages of its control information. [set-up] */
polarfec_status polarfec_nr_psbch(polarfec_code **code, size_t e, polarfec_error *error);
polarfec_status polarfec_nr_sci1(polarfec_code **code, size_t a, size_t e, polarfec_error *error);
polarfec_status polarfec_nr_sci2(polarfec_code **code, size_t a, size_t e, polarfec_error *error);

/* The bare chain of clauses 5.3.1 and 5.4.1, with the free parameters of MATLAB's 5G Toolbox. It has
 * three parity-check bits if a and the CRC make 18 to 25 bits. */
typedef struct polarfec_nr_chain_options {
    size_t size;
    size_t a, e;
    const char *crc;          /* as for any code, with no leading ones and no mask; needed, but may be "none" */
    size_t n_max;             /* log2 of the largest mother length: 9, the default, or 10 */
    bool input_interleaver;   /* I_IL, which takes at most 164 bits */
    bool channel_interleaver; /* I_BIL */
} polarfec_nr_chain_options;

/* By default, decoders of such a code try the CRC on every path. [set-up] */
polarfec_status polarfec_nr_chain(polarfec_code **code, const polarfec_nr_chain_options *options,
                                  polarfec_error *error);

/* These make an encoder or a decoder with no code yet, and with memory for every 5G code. [set-up] */
polarfec_status polarfec_nr_encoder_create(polarfec_encoder **encoder,
                                           const polarfec_encoder_options *options,
                                           polarfec_error *error);
polarfec_status polarfec_nr_decoder_create(polarfec_decoder **decoder,
                                           const polarfec_decoder_options *options,
                                           polarfec_error *error);

typedef enum polarfec_nr_channel {
    POLARFEC_NR_DCI = 1,
    POLARFEC_NR_UCI = 2,
    POLARFEC_NR_BCH = 3,
    POLARFEC_NR_PSBCH = 4,
    POLARFEC_NR_SCI1 = 5,
    POLARFEC_NR_SCI2 = 6
} polarfec_nr_channel;

/* These switch an encoder or a decoder from the two calls above to a channel's code, which they
 * prepare in its own memory. The results are those of a built code; a DCI's own RNTI is 0. They cost
 * next to nothing if the size is that of the last call. After an error the code is as it was. For the
 * BCH and the PSBCH, an a or e of 0 means the usual one. [real-time] */
polarfec_status polarfec_nr_encoder_select(polarfec_encoder *encoder, polarfec_nr_channel channel,
                                           size_t a, size_t e, polarfec_error *error);
polarfec_status polarfec_nr_decoder_select(polarfec_decoder *decoder, polarfec_nr_channel channel,
                                           size_t a, size_t e, polarfec_error *error);

/* As polarfec_encode(), for a DCI, with an RNTI in place of the code's own. [real-time] */
polarfec_status polarfec_nr_encode(polarfec_encoder *encoder,
                                   uint8_t *codewords, size_t codewords_size,
                                   const uint8_t *messages, size_t messages_size,
                                   uint16_t rnti, polarfec_error *error);

/* A place where a DCI may be. Candidates may share or overlap their LLRs. */
typedef struct polarfec_nr_candidate {
    const polarfec_code *code; /* from polarfec_nr_dci() */
    const void *llrs;
    size_t llr_count; /* E */
    uint8_t *message;
    size_t message_size;
    polarfec_result result; /* written by the call; if it is ok, its syndrome is the RNTI */
} polarfec_nr_candidate;

/* Which DCIs a receiver accepts. An empty set is an error. */
typedef struct polarfec_nr_rntis {
    const uint16_t *values;
    size_t count;
    /* Accept every other RNTI too, if no path has a listed one. That leaves only 8 bits of CRC, so such
     * a frame is ok only if its quality is at least 0. */
    bool any;
} polarfec_nr_rntis;

/* Decodes a slot's candidates, of any mix of sizes. If `rntis` is NULL, each code accepts its own,
 * and need not be a DCI. The decoder's own code is neither used nor changed. Candidates that share
 * a code object are decoded side by side, which is faster. After an error, error->frame is the
 * candidate at fault: those before it are decoded, and the rest have a zero result. [real-time] */
polarfec_status polarfec_nr_blind_decode(polarfec_decoder *decoder,
                                         polarfec_nr_candidate *candidates, size_t candidate_count,
                                         polarfec_llr_type llr_type, const polarfec_nr_rntis *rntis,
                                         polarfec_error *error);

/* A candidate that gives its size in place of a code. */
typedef struct polarfec_nr_sized_candidate {
    size_t a, e;
    const void *llrs; /* e of them */
    uint8_t *message;
    size_t message_size;
    polarfec_result result;
} polarfec_nr_sized_candidate;

/* As polarfec_nr_blind_decode(), with nothing built ahead, for a decoder from
 * polarfec_nr_decoder_create(). Candidates of one size are decoded side by side, in whatever order
 * they come. If `rntis` is NULL it accepts RNTI 0, and so finds first-stage SCIs. [real-time] */
polarfec_status polarfec_nr_blind_decode_sized(polarfec_decoder *decoder,
                                               polarfec_nr_sized_candidate *candidates,
                                               size_t candidate_count, polarfec_llr_type llr_type,
                                               const polarfec_nr_rntis *rntis, polarfec_error *error);

/* Gives the 24 CRC bits of a first-stage SCI, first bit highest. The low 16 seed the scrambling of the
 * second stage and of the data. The payload has a bit in each of its `a` bytes. [real-time] */
polarfec_status polarfec_nr_sci1_crc(uint32_t *crc, const uint8_t *payload, size_t a,
                                     polarfec_error *error);

/* Writes the scrambling sequence of TS 38.211, clause 5.2.1, a bit in each byte, from place `offset`
 * on. c_init has 31 bits, and the offset is below 2^24. [real-time] */
polarfec_status polarfec_nr_gold(uint8_t *bits, size_t count, uint32_t c_init, size_t offset,
                                 polarfec_error *error);

/* Negates LLRs in place where that sequence has a 1. The most negative integer becomes the most
 * positive. [real-time] */
polarfec_status polarfec_nr_descramble(void *llrs, size_t llr_count, polarfec_llr_type llr_type,
                                       uint32_t c_init, size_t offset, polarfec_error *error);

/* What a receiver must know to read a cell's BCH payload. */
typedef struct polarfec_nr_cell {
    uint16_t id;  /* the physical cell identity, from 0 to 1007 */
    uint8_t lmax; /* SS blocks in a half frame: 4, 8 or 64; in shared spectrum, 10 or 20 candidates */
} polarfec_nr_cell;

/* The content of a BCH payload. */
typedef struct polarfec_nr_broadcast {
    uint8_t mib[24];    /* a bit in each byte; bits 1 to 6 are the top six bits of sfn */
    uint16_t sfn;       /* the system frame number, from 0 to 1023 */
    uint8_t half_frame; /* 0 or 1 */
    uint8_t ssb_index;  /* below lmax; its low three bits are not sent, and unpack as 0 */
    uint8_t kssb_msb;   /* bit 4 of the subcarrier offset; not sent if lmax is 64 */
} polarfec_nr_broadcast;

/* The interleaving and first scrambling of clauses 7.1.1 and 7.1.2, and their inverse. The payload
 * is the 32 bits that the code of polarfec_nr_bch() encodes, one in each byte. [real-time] */
polarfec_status polarfec_nr_pack_bch(uint8_t *payload, size_t payload_size,
                                     const polarfec_nr_cell *cell,
                                     const polarfec_nr_broadcast *broadcast, polarfec_error *error);
polarfec_status polarfec_nr_unpack_bch(polarfec_nr_broadcast *broadcast,
                                       const polarfec_nr_cell *cell,
                                       const uint8_t *payload, size_t payload_size,
                                       polarfec_error *error);

/* Combines 1 to 4 bursts of the PBCH, and gives what the last one says. Four gain 6 dB. The bursts are
 * 864 descrambled LLRs each, of the same SS block 20 ms apart, oldest first. They share one scale, and
 * one that was missed is all zeros. They may start anywhere in the 80 ms period. Bursts that prove to
 * have another spacing gain nothing: the last is then decoded alone. The payload of zeros, to which a
 * mere offset decodes, is never ok. If the result is not ok, the broadcast is zero. The decoder comes
 * from polarfec_nr_decoder_create(), and its own code is neither used nor changed. [real-time] */
polarfec_status polarfec_nr_decode_bch(polarfec_decoder *decoder, polarfec_nr_broadcast *broadcast,
                                       polarfec_result *result, const polarfec_nr_cell *cell,
                                       const void *llrs, size_t llr_count, polarfec_llr_type llr_type,
                                       polarfec_error *error);

#ifdef __cplusplus
}
#endif

#endif
