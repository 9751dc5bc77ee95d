// The 5G calls that enter Go. Those for real-time threads are in job.c.
#include "_cgo_export.h"

enum { BCH_BITS = 32 };

static polarfec_status create(polarfec_code **code, const char *channel, size_t a, size_t e,
                              uint16_t rnti, polarfec_error *error) {
    REQUIRE(code, error);
    *code = NULL;
    return IN_GO(goCreateChannel(code, (char *)channel, a, e, rnti, error), error);
}

polarfec_status polarfec_nr_dci(polarfec_code **code, size_t a, size_t e, uint16_t rnti,
                                polarfec_error *error) {
    return create(code, "dci", a, e, rnti, error);
}

polarfec_status polarfec_nr_uci(polarfec_code **code, size_t a, size_t e, polarfec_error *error) {
    return create(code, "uci", a, e, 0, error);
}

polarfec_status polarfec_nr_bch(polarfec_code **code, polarfec_error *error) {
    return create(code, "bch", 0, 0, 0, error);
}

static polarfec_status check_bch(const polarfec_nr_cell *cell,
                                 const polarfec_nr_broadcast *broadcast, const uint8_t *payload,
                                 bool fits, size_t payload_size, polarfec_error *error) {
    REQUIRE(cell, error);
    REQUIRE(broadcast, error);
    REQUIRE(payload, error);
    if (!fits)
        return fail(error, POLARFEC_ERROR_SIZE,
                    "the payload buffer has %zu bytes, but the BCH has %d bits", payload_size,
                    BCH_BITS);
    return POLARFEC_OK;
}

polarfec_status polarfec_nr_pack_bch(uint8_t *payload, size_t payload_size,
                                     const polarfec_nr_cell *cell,
                                     const polarfec_nr_broadcast *broadcast,
                                     polarfec_error *error) {
    TRY(check_bch(cell, broadcast, payload, payload_size >= BCH_BITS, payload_size, error));
    return IN_GO(goPackBCH(payload, *cell, *broadcast, error), error);
}

polarfec_status polarfec_nr_unpack_bch(polarfec_nr_broadcast *broadcast,
                                       const polarfec_nr_cell *cell, const uint8_t *payload,
                                       size_t payload_size, polarfec_error *error) {
    TRY(check_bch(cell, broadcast, payload, payload_size == BCH_BITS, payload_size, error));
    return IN_GO(goUnpackBCH(broadcast, *cell, (uint8_t *)payload, error), error);
}
