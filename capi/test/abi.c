// The released C interface on 64-bit systems. Programs in the field depend on each line, so add
// lines and never change one. If the header departs from it, this file does not compile, and
// check-install.sh compares its functions with the symbols that the library exports.
#include <polarfec.h>

#define VALUE(name, value) _Static_assert(name == value, #name)
#define SIZE(type, bytes) _Static_assert(sizeof(type) == bytes || sizeof(size_t) < 8, #type)
#define FIELD(type, offset, field_type, field)                                                     \
    _Static_assert((offsetof(type, field) == offset || sizeof(size_t) < 8) &&                      \
                       __builtin_types_compatible_p(__typeof__(((type *)0)->field), field_type),   \
                   #type "." #field)

_Static_assert(POLARFEC_STACK_BYTES <= 16384, "hosts have sized their stacks by it");

VALUE(POLARFEC_OK, 0);
VALUE(POLARFEC_ERROR_NULL, 1);
VALUE(POLARFEC_ERROR_ARGUMENT, 2);
VALUE(POLARFEC_ERROR_SIZE, 3);
VALUE(POLARFEC_ERROR_VALUE, 4);
VALUE(POLARFEC_ERROR_CAPACITY, 5);
VALUE(POLARFEC_ERROR_MEMORY, 6);
VALUE(POLARFEC_ERROR_FORKED, 7);
VALUE(POLARFEC_ERROR_INTERNAL, 8);
VALUE(POLARFEC_FLOAT32, 0);
VALUE(POLARFEC_FLOAT64, 1);
VALUE(POLARFEC_INT16, 2);
VALUE(POLARFEC_INT8, 3);
VALUE(POLARFEC_NR_DCI, 1);
VALUE(POLARFEC_NR_UCI, 2);
VALUE(POLARFEC_NR_BCH, 3);
VALUE(POLARFEC_NR_PSBCH, 4);
VALUE(POLARFEC_NR_SCI1, 5);
VALUE(POLARFEC_NR_SCI2, 6);

// Structs of options have no SIZE, because they may grow at the end.
SIZE(polarfec_error, 512);
FIELD(polarfec_error, 0, polarfec_status, status);
FIELD(polarfec_error, 8, size_t, frame);
FIELD(polarfec_error, 16, size_t, index);
FIELD(polarfec_error, 24, char[488], message);

SIZE(polarfec_range, 8);
FIELD(polarfec_range, 0, uint32_t, start);
FIELD(polarfec_range, 4, uint32_t, stop);

SIZE(polarfec_draw, 32);
FIELD(polarfec_draw, 0, size_t, count);
FIELD(polarfec_draw, 8, const polarfec_range *, ranges);
FIELD(polarfec_draw, 16, size_t, range_count);
FIELD(polarfec_draw, 24, bool, bit_reversed);

SIZE(polarfec_constraint, 24);
FIELD(polarfec_constraint, 0, size_t, position);
FIELD(polarfec_constraint, 8, const uint32_t *, sources);
FIELD(polarfec_constraint, 16, size_t, source_count);

SIZE(polarfec_distance, 24);
FIELD(polarfec_distance, 0, uint64_t, count);
FIELD(polarfec_distance, 8, uint32_t, weight);
FIELD(polarfec_distance, 12, uint32_t, lower_bound);
FIELD(polarfec_distance, 16, bool, exact);
FIELD(polarfec_distance, 17, uint8_t[7], reserved);

FIELD(polarfec_code_options, 0, size_t, size);
FIELD(polarfec_code_options, 8, size_t, n);
FIELD(polarfec_code_options, 16, size_t, k);
FIELD(polarfec_code_options, 24, const char *, crc);
FIELD(polarfec_code_options, 32, bool, systematic);
FIELD(polarfec_code_options, 33, bool, bit_reversed);
FIELD(polarfec_code_options, 40, const char *, construction);
FIELD(polarfec_code_options, 48, double, beta);
FIELD(polarfec_code_options, 56, const double *, epw_constants);
FIELD(polarfec_code_options, 64, size_t, epw_constant_count);
FIELD(polarfec_code_options, 72, size_t, n_max);
FIELD(polarfec_code_options, 80, const char *, phi);
FIELD(polarfec_code_options, 88, const double *, design_ebn0);
FIELD(polarfec_code_options, 96, const double *, design_esn0);
FIELD(polarfec_code_options, 104, size_t, design_esn0_count);
FIELD(polarfec_code_options, 112, const double *, design_erasure);
FIELD(polarfec_code_options, 120, size_t, design_erasure_count);
FIELD(polarfec_code_options, 128, const uint32_t *, order);
FIELD(polarfec_code_options, 136, size_t, order_count);
FIELD(polarfec_code_options, 144, const uint32_t *, info_positions);
FIELD(polarfec_code_options, 152, size_t, info_position_count);
FIELD(polarfec_code_options, 160, const uint32_t *, frozen_positions);
FIELD(polarfec_code_options, 168, size_t, frozen_position_count);
FIELD(polarfec_code_options, 176, const uint8_t *, frozen_values);
FIELD(polarfec_code_options, 184, size_t, frozen_value_count);
FIELD(polarfec_code_options, 192, size_t, mother_length);
FIELD(polarfec_code_options, 200, const char *, rate_matching);
FIELD(polarfec_code_options, 208, const uint32_t *, punctured);
FIELD(polarfec_code_options, 216, size_t, punctured_count);
FIELD(polarfec_code_options, 224, const uint32_t *, shortened);
FIELD(polarfec_code_options, 232, size_t, shortened_count);
FIELD(polarfec_code_options, 240, const uint32_t *, permutation);
FIELD(polarfec_code_options, 248, size_t, permutation_count);
FIELD(polarfec_code_options, 256, const polarfec_draw *, puncture_draws);
FIELD(polarfec_code_options, 264, size_t, puncture_draw_count);
FIELD(polarfec_code_options, 272, uint64_t, puncture_seed);
FIELD(polarfec_code_options, 280, bool, allow_catastrophic);
FIELD(polarfec_code_options, 288, const char *, info_set);
FIELD(polarfec_code_options, 296, const char *, label);
FIELD(polarfec_code_options, 304, const char *, convolution);
FIELD(polarfec_code_options, 312, const polarfec_constraint *, dynamic_frozen);
FIELD(polarfec_code_options, 320, size_t, dynamic_frozen_count);
FIELD(polarfec_code_options, 328, bool, crc_reflected);
FIELD(polarfec_code_options, 332, uint32_t, crc_start);
FIELD(polarfec_code_options, 336, uint32_t, crc_xor);
FIELD(polarfec_code_options, 344, size_t, design_distance);
FIELD(polarfec_code_options, 352, const double *, design_flip);
FIELD(polarfec_code_options, 360, size_t, design_flip_count);
FIELD(polarfec_code_options, 368, const double *, design_llrs);
FIELD(polarfec_code_options, 376, size_t, design_llr_count);
FIELD(polarfec_code_options, 384, size_t, crc_width);
FIELD(polarfec_code_options, 392, size_t, design_list_size);

FIELD(polarfec_encoder_options, 0, size_t, size);
FIELD(polarfec_encoder_options, 8, bool, packed);
FIELD(polarfec_encoder_options, 16, const char *, kernel);
FIELD(polarfec_encoder_options, 24, const char *, bit_order);

FIELD(polarfec_decoder_options, 0, size_t, size);
FIELD(polarfec_decoder_options, 8, size_t, list_size);
FIELD(polarfec_decoder_options, 16, const char *, arithmetic);
FIELD(polarfec_decoder_options, 24, size_t, crc_paths);
FIELD(polarfec_decoder_options, 32, bool, adaptive);
FIELD(polarfec_decoder_options, 33, bool, int8_certainty);
FIELD(polarfec_decoder_options, 34, bool, packed);
FIELD(polarfec_decoder_options, 40, const char *, kernel);
FIELD(polarfec_decoder_options, 48, const char *, bit_order);
FIELD(polarfec_decoder_options, 56, const char *, algorithm);
FIELD(polarfec_decoder_options, 64, size_t, iterations);
FIELD(polarfec_decoder_options, 72, double, llr_scale);
FIELD(polarfec_decoder_options, 80, bool, all_iterations);
FIELD(polarfec_decoder_options, 81, bool, soft);

FIELD(polarfec_soft, 0, float *, llrs);
FIELD(polarfec_soft, 8, size_t, llr_count);
FIELD(polarfec_soft, 16, float *, message_llrs);
FIELD(polarfec_soft, 24, size_t, message_llr_count);
FIELD(polarfec_soft, 32, float *, error_probabilities);
FIELD(polarfec_soft, 40, size_t, error_probability_count);

SIZE(polarfec_result, 24);
FIELD(polarfec_result, 0, double, metric);
FIELD(polarfec_result, 8, float, quality);
FIELD(polarfec_result, 12, uint32_t, syndrome);
FIELD(polarfec_result, 16, bool, ok);
FIELD(polarfec_result, 17, uint8_t[7], reserved);

SIZE(polarfec_nr_candidate, 64);
FIELD(polarfec_nr_candidate, 0, const polarfec_code *, code);
FIELD(polarfec_nr_candidate, 8, const void *, llrs);
FIELD(polarfec_nr_candidate, 16, size_t, llr_count);
FIELD(polarfec_nr_candidate, 24, uint8_t *, message);
FIELD(polarfec_nr_candidate, 32, size_t, message_size);
FIELD(polarfec_nr_candidate, 40, polarfec_result, result);

SIZE(polarfec_nr_sized_candidate, 64);
FIELD(polarfec_nr_sized_candidate, 0, size_t, a);
FIELD(polarfec_nr_sized_candidate, 8, size_t, e);
FIELD(polarfec_nr_sized_candidate, 16, const void *, llrs);
FIELD(polarfec_nr_sized_candidate, 24, uint8_t *, message);
FIELD(polarfec_nr_sized_candidate, 32, size_t, message_size);
FIELD(polarfec_nr_sized_candidate, 40, polarfec_result, result);

FIELD(polarfec_nr_chain_options, 0, size_t, size);
FIELD(polarfec_nr_chain_options, 8, size_t, a);
FIELD(polarfec_nr_chain_options, 16, size_t, e);
FIELD(polarfec_nr_chain_options, 24, const char *, crc);
FIELD(polarfec_nr_chain_options, 32, size_t, n_max);
FIELD(polarfec_nr_chain_options, 40, bool, input_interleaver);
FIELD(polarfec_nr_chain_options, 41, bool, channel_interleaver);

SIZE(polarfec_nr_rntis, 24);
FIELD(polarfec_nr_rntis, 0, const uint16_t *, values);
FIELD(polarfec_nr_rntis, 8, size_t, count);
FIELD(polarfec_nr_rntis, 16, bool, any);

SIZE(polarfec_nr_cell, 4);
FIELD(polarfec_nr_cell, 0, uint16_t, id);
FIELD(polarfec_nr_cell, 2, uint8_t, lmax);

SIZE(polarfec_nr_broadcast, 30);
FIELD(polarfec_nr_broadcast, 0, uint8_t[24], mib);
FIELD(polarfec_nr_broadcast, 24, uint16_t, sfn);
FIELD(polarfec_nr_broadcast, 26, uint8_t, half_frame);
FIELD(polarfec_nr_broadcast, 27, uint8_t, ssb_index);
FIELD(polarfec_nr_broadcast, 28, uint8_t, kssb_msb);

const char *polarfec_version(void);
unsigned polarfec_version_number(void);
const char *polarfec_status_string(polarfec_status);
polarfec_status polarfec_kernel(const char **, polarfec_error *);
polarfec_status polarfec_code_create(polarfec_code **, const polarfec_code_options *,
    polarfec_error *);
polarfec_status polarfec_code_load(polarfec_code **, const char *, size_t, polarfec_error *);
void polarfec_code_free(polarfec_code *);
size_t polarfec_code_n(const polarfec_code *);
size_t polarfec_code_k(const polarfec_code *);
size_t polarfec_code_mother_length(const polarfec_code *);
const uint32_t *polarfec_code_info_positions(const polarfec_code *, size_t *);
size_t polarfec_code_crc_width(const polarfec_code *);
const uint32_t *polarfec_code_punctured(const polarfec_code *, size_t *);
const uint32_t *polarfec_code_shortened(const polarfec_code *, size_t *);
const char *polarfec_code_save(const polarfec_code *);
polarfec_status polarfec_parse_list(uint32_t *, size_t, size_t *, const char *, size_t, bool,
    polarfec_error *);
polarfec_status polarfec_parse_aff3ct(uint32_t *, size_t, size_t *, const char *, size_t,
    polarfec_error *);
polarfec_status polarfec_marshal_aff3ct(char *, size_t, const uint32_t *, size_t, const char *,
    double, polarfec_error *);
polarfec_status polarfec_reliability_order(uint32_t *, size_t, const polarfec_code_options *,
    polarfec_error *);
polarfec_status polarfec_encoder_create(polarfec_encoder **, const polarfec_code *,
    const polarfec_encoder_options *, polarfec_error *);
void polarfec_encoder_free(polarfec_encoder *);
polarfec_status polarfec_encoder_set_code(polarfec_encoder *, const polarfec_code *,
    polarfec_error *);
polarfec_status polarfec_encode(polarfec_encoder *, uint8_t *, size_t, const uint8_t *, size_t,
    polarfec_error *);
polarfec_status polarfec_decoder_create(polarfec_decoder **, const polarfec_code *,
    const polarfec_decoder_options *, polarfec_error *);
void polarfec_decoder_free(polarfec_decoder *);
polarfec_status polarfec_decoder_set_code(polarfec_decoder *, const polarfec_code *,
    polarfec_error *);
polarfec_status polarfec_decoder_get_options(const polarfec_decoder *, polarfec_decoder_options *,
    polarfec_error *);
polarfec_status polarfec_decode(polarfec_decoder *, uint8_t *, size_t, polarfec_result *, size_t,
    const void *, size_t, polarfec_llr_type, polarfec_error *);
polarfec_status polarfec_decode_soft(polarfec_decoder *, uint8_t *, size_t, polarfec_result *, size_t,
    const polarfec_soft *, const void *, size_t, polarfec_llr_type, const uint8_t *, size_t,
    polarfec_error *);
polarfec_status polarfec_decision_llrs(polarfec_decoder *, float *, size_t, const void *, size_t,
    polarfec_llr_type, const uint8_t *, size_t, polarfec_error *);
polarfec_status polarfec_code_warnings(const polarfec_code *, char *, size_t, polarfec_error *);
polarfec_status polarfec_check_llrs(const void *, size_t, polarfec_llr_type, polarfec_error *);
polarfec_status polarfec_decode_list(polarfec_decoder *, size_t *, uint8_t *, size_t,
    polarfec_result *, size_t, const void *, size_t, polarfec_llr_type, polarfec_error *);
polarfec_status polarfec_nr_dci(polarfec_code **, size_t, size_t, uint16_t, polarfec_error *);
polarfec_status polarfec_nr_uci(polarfec_code **, size_t, size_t, polarfec_error *);
polarfec_status polarfec_nr_bch(polarfec_code **, polarfec_error *);
polarfec_status polarfec_nr_encoder_create(polarfec_encoder **, const polarfec_encoder_options *,
    polarfec_error *);
polarfec_status polarfec_nr_decoder_create(polarfec_decoder **, const polarfec_decoder_options *,
    polarfec_error *);
polarfec_status polarfec_nr_encode(polarfec_encoder *, uint8_t *, size_t, const uint8_t *, size_t,
    uint16_t, polarfec_error *);
polarfec_status polarfec_nr_blind_decode(polarfec_decoder *, polarfec_nr_candidate *, size_t,
    polarfec_llr_type, const polarfec_nr_rntis *, polarfec_error *);
polarfec_status polarfec_nr_pack_bch(uint8_t *, size_t, const polarfec_nr_cell *,
    const polarfec_nr_broadcast *, polarfec_error *);
polarfec_status polarfec_nr_unpack_bch(polarfec_nr_broadcast *, const polarfec_nr_cell *,
    const uint8_t *, size_t, polarfec_error *);
polarfec_status polarfec_nr_psbch(polarfec_code **, size_t, polarfec_error *);
polarfec_status polarfec_nr_sci1(polarfec_code **, size_t, size_t, polarfec_error *);
polarfec_status polarfec_nr_sci2(polarfec_code **, size_t, size_t, polarfec_error *);
polarfec_status polarfec_nr_chain(polarfec_code **, const polarfec_nr_chain_options *,
    polarfec_error *);
polarfec_status polarfec_nr_encoder_select(polarfec_encoder *, polarfec_nr_channel, size_t, size_t,
    polarfec_error *);
polarfec_status polarfec_nr_decoder_select(polarfec_decoder *, polarfec_nr_channel, size_t, size_t,
    polarfec_error *);
polarfec_status polarfec_nr_blind_decode_sized(polarfec_decoder *, polarfec_nr_sized_candidate *,
    size_t, polarfec_llr_type, const polarfec_nr_rntis *, polarfec_error *);
polarfec_status polarfec_nr_sci1_crc(uint32_t *, const uint8_t *, size_t, polarfec_error *);
polarfec_status polarfec_nr_gold(uint8_t *, size_t, uint32_t, size_t, polarfec_error *);
polarfec_status polarfec_nr_descramble(void *, size_t, polarfec_llr_type, uint32_t, size_t,
    polarfec_error *);
polarfec_status polarfec_nr_decode_bch(polarfec_decoder *, polarfec_nr_broadcast *,
    polarfec_result *, const polarfec_nr_cell *, const void *, size_t, polarfec_llr_type,
    polarfec_error *);
polarfec_status polarfec_code_from_generator(polarfec_code **, const uint8_t *, size_t, size_t,
    const polarfec_code_options *, polarfec_error *);
polarfec_status polarfec_code_from_parity_checks(polarfec_code **, const uint8_t *, size_t, size_t,
    const polarfec_code_options *, polarfec_error *);
polarfec_status polarfec_code_generator_matrix(const polarfec_code *, uint8_t *, size_t, size_t *,
    polarfec_error *);
polarfec_status polarfec_code_parity_check_matrix(const polarfec_code *, uint8_t *, size_t, size_t *,
    polarfec_error *);
polarfec_status polarfec_code_minimum_distance(const polarfec_code *, polarfec_distance *, uint64_t,
    polarfec_error *);
polarfec_status polarfec_encode_with_frozen(polarfec_encoder *, uint8_t *, size_t, const uint8_t *,
    size_t, const uint8_t *, size_t, polarfec_error *);
polarfec_status polarfec_decode_with_frozen(polarfec_decoder *, uint8_t *, size_t, polarfec_result *,
    size_t, const void *, size_t, polarfec_llr_type, const uint8_t *, size_t, polarfec_error *);
