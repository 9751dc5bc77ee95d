// The calls that make and describe a code.
#include "_cgo_export.h"

void polarfec_code_free(polarfec_code *code) {
    retire_code(code);
    free_retired_codes();
}

static polarfec_status read_code_options(polarfec_code_options *own,
                                         const polarfec_code_options *options,
                                         polarfec_error *error) {
    REQUIRE(options, error);
    return read_options(own, sizeof *own, options, SIZE_UP_TO(polarfec_code_options, label), error);
}

polarfec_status polarfec_code_create(polarfec_code **code, const polarfec_code_options *options,
                                     polarfec_error *error) {
    REQUIRE(code, error);
    *code = NULL;
    polarfec_code_options own;
    TRY(read_code_options(&own, options, error));
    return IN_GO(goCreateCode(code, &own, error), error);
}

static polarfec_status from_matrix(polarfec_code **code, bool generator, const uint8_t *matrix,
                                   size_t rows, size_t columns,
                                   const polarfec_code_options *options, polarfec_error *error) {
    REQUIRE(code, error);
    *code = NULL;
    REQUIRE(matrix, error);
    polarfec_code_options own = {0};
    if (options)
        TRY(read_code_options(&own, options, error));
    return IN_GO(goCodeFromMatrix(code, generator, (uint8_t *)matrix, rows, columns, &own, error),
                 error);
}

polarfec_status polarfec_code_from_generator(polarfec_code **code, const uint8_t *matrix,
                                             size_t rows, size_t columns,
                                             const polarfec_code_options *options,
                                             polarfec_error *error) {
    return from_matrix(code, true, matrix, rows, columns, options, error);
}

polarfec_status polarfec_code_from_parity_checks(polarfec_code **code, const uint8_t *matrix,
                                                 size_t rows, size_t columns,
                                                 const polarfec_code_options *options,
                                                 polarfec_error *error) {
    return from_matrix(code, false, matrix, rows, columns, options, error);
}

polarfec_status polarfec_code_load(polarfec_code **code, const char *text, size_t text_size,
                                   polarfec_error *error) {
    REQUIRE(code, error);
    *code = NULL;
    REQUIRE(text, error);
    return IN_GO(goLoadCode(code, (char *)text, text_size, error), error);
}

polarfec_status polarfec_reliability_order(uint32_t *order, size_t order_count,
                                           const polarfec_code_options *options,
                                           polarfec_error *error) {
    REQUIRE(order, error);
    polarfec_code_options own;
    TRY(read_code_options(&own, options, error));
    return IN_GO(goReliabilityOrder(order, order_count, &own, error), error);
}

size_t polarfec_code_n(const polarfec_code *code) { return code ? code->plan.size.n : 0; }

size_t polarfec_code_k(const polarfec_code *code) { return code ? code->plan.size.k : 0; }

size_t polarfec_code_mother_length(const polarfec_code *code) {
    return code ? code->mother_length : 0;
}

size_t polarfec_code_crc_width(const polarfec_code *code) {
    return code ? code->plan.crc_width : 0;
}

static const uint32_t *members_of(const polarfec_code *code, int set, size_t *count) {
    if (count)
        *count = code ? code->sets[set].count : 0;
    return code ? code->sets[set].members : NULL;
}

const uint32_t *polarfec_code_info_positions(const polarfec_code *code, size_t *count) {
    return members_of(code, INFO_POSITIONS, count);
}

const uint32_t *polarfec_code_punctured(const polarfec_code *code, size_t *count) {
    return members_of(code, PUNCTURED, count);
}

const uint32_t *polarfec_code_shortened(const polarfec_code *code, size_t *count) {
    return members_of(code, SHORTENED, count);
}

const char *polarfec_code_save(const polarfec_code *code) { return code ? code->json : NULL; }

static polarfec_status to_matrix(const polarfec_code *code, bool generator, uint8_t *matrix,
                                 size_t room, size_t *rows, polarfec_error *error) {
    REQUIRE(rows, error);
    *rows = 0;
    REQUIRE(code, error);
    if (room)
        REQUIRE(matrix, error);
    return IN_GO(goMatrixOfCode((char *)code->json, generator, matrix, room, rows, error), error);
}

polarfec_status polarfec_code_generator_matrix(const polarfec_code *code, uint8_t *matrix,
                                               size_t room, size_t *rows, polarfec_error *error) {
    return to_matrix(code, true, matrix, room, rows, error);
}

polarfec_status polarfec_code_parity_check_matrix(const polarfec_code *code, uint8_t *matrix,
                                                  size_t room, size_t *rows,
                                                  polarfec_error *error) {
    return to_matrix(code, false, matrix, room, rows, error);
}

polarfec_status polarfec_code_minimum_distance(const polarfec_code *code,
                                               polarfec_distance *distance, uint64_t max_steps,
                                               polarfec_error *error) {
    REQUIRE(code, error);
    REQUIRE(distance, error);
    return IN_GO(goMinimumDistance((char *)code->json, distance, max_steps, error), error);
}
