// Orders and sets of positions as text.
#include "_cgo_export.h"

static polarfec_status parse(uint32_t *positions, size_t room, size_t *count, const char *text,
                             size_t text_size, bool aff3ct, bool one_based, polarfec_error *error) {
    REQUIRE(count, error);
    *count = 0;
    if (room)
        REQUIRE(positions, error);
    REQUIRE(text, error);
    return IN_GO(
        goParsePositions(positions, room, count, (char *)text, text_size, aff3ct, one_based, error),
        error);
}

polarfec_status polarfec_parse_list(uint32_t *positions, size_t room, size_t *count,
                                    const char *text, size_t text_size, bool one_based,
                                    polarfec_error *error) {
    return parse(positions, room, count, text, text_size, false, one_based, error);
}

polarfec_status polarfec_parse_aff3ct(uint32_t *order, size_t room, size_t *count, const char *text,
                                      size_t text_size, polarfec_error *error) {
    return parse(order, room, count, text, text_size, true, false, error);
}

polarfec_status polarfec_marshal_aff3ct(char *text, size_t room, const uint32_t *order,
                                        size_t order_count, const char *channel, double noise,
                                        polarfec_error *error) {
    REQUIRE(text, error);
    REQUIRE(channel, error);
    return IN_GO(
        goMarshalAFF3CT(text, room, (uint32_t *)order, order_count, (char *)channel, noise, error),
        error);
}
