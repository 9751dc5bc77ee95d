// The life of encoders and decoders. Go lays the workspace out, and C owns it.
#include "_cgo_export.h"
#include "nr.h"

#include <stdlib.h>
#include <string.h>

static size_t aligned(size_t bytes) { return (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT; }

polarfec_status check_serves(const Runner *runner, bool has_crc, bool is_dynamic,
                             polarfec_error *error) {
    if (runner->job.settings.adaptive && !has_crc)
        return fail(error, POLARFEC_ERROR_ARGUMENT, "adaptive decoding needs a code with a CRC");
    if (runner->job.settings.iterations > 0 && is_dynamic)
        return fail(error, POLARFEC_ERROR_ARGUMENT,
                    "SCAN and BP cannot decode a code with a convolution or dynamic frozen bits, "
                    "such as 5G's parity checks: use a list");
    return POLARFEC_OK;
}

polarfec_status admit(const Runner *runner, const polarfec_code *code, polarfec_error *error) {
    REQUIRE(code, error);
    Size size = code->plan.size, room = runner->job.settings.capacity;
    if (size.n > room.n || size.k > room.k || size.length > room.length)
        return fail(error, POLARFEC_ERROR_CAPACITY,
                    "the code (n = %u, k = %u, mother length %u) is too large for memory made for "
                    "n = %u, k = %u, mother length %u",
                    size.n, size.k, size.length, room.n, room.k, room.length);
    const Plan *p = &code->plan;
    if (runner->job.settings.iterations > 0 && p->segments[0].inverse.count)
        return fail(error, POLARFEC_ERROR_ARGUMENT,
                    "SCAN and BP cannot read the messages of a generator matrix: use a list, or "
                    "the systematic form");
    bool is_dynamic = p->convolution || p->segments[0].state_bits || p->segments[1].state_bits;
    return check_serves(runner, p->crc_width > 0, is_dynamic, error);
}

polarfec_status set_code(Runner *runner, const polarfec_code *code, polarfec_error *error) {
    TRY(admit(runner, code, error));
    polarfec_code *old = runner->code;
    runner->code = hold_code(code);
    retire_code(old);
    return POLARFEC_OK;
}

static void free_runner(Runner *runner) {
    if (runner)
        polarfec_code_free(runner->code);
    free_aligned(runner);
}

// Makes a runner for a code or, with none, for every 5G code.
static polarfec_status new_runner(Runner **made, const polarfec_code *code, bool decodes,
                                  polarfec_decoder_options options, polarfec_error *error) {
    Setup setup = {0}; // the collector follows whatever Go overwrites with a pointer
    TRY(IN_GO(goSetUp(&setup, code ? (Plan *)&code->plan : NULL, decodes, &options, error), error));

    size_t workspace_at = aligned(sizeof(Runner));
    size_t selection_at = workspace_at + setup.workspace_bytes;
    size_t receiver_at = selection_at + (code ? 0 : aligned(sizeof(Selection)));
    size_t bytes = receiver_at + (code || !decodes ? 0 : aligned(sizeof(Receiver)));
    char *memory = allocate_aligned(bytes);
    if (!memory)
        return fail(error, POLARFEC_ERROR_MEMORY, "cannot allocate a workspace of %zu bytes",
                    bytes);
    memset(memory, 0, bytes); // so that no page fault is left for the first frame

    Runner *runner = (Runner *)memory;
    runner->job.workspace = memory + workspace_at;
    runner->selection = code ? NULL : (Selection *)(memory + selection_at);
    runner->receiver = code || !decodes ? NULL : (Receiver *)(memory + receiver_at);
    runner->job.settings = setup.settings;
    runner->entry = (void (*)(Job *))setup.entry;
    runner->options = options;
    runner->options.list_size = setup.settings.list_size;
    runner->options.arithmetic = setup.arithmetic;
    runner->options.kernel = setup.kernel;
    runner->options.algorithm = setup.algorithm;
    runner->options.iterations = setup.settings.iterations;
    runner->options.bit_order = setup.settings.lowest_first ? "little" : NULL;

    polarfec_status status = code ? set_code(runner, code, error) : POLARFEC_OK;
    if (status == POLARFEC_OK)
        *made = runner;
    else
        free_runner(runner);
    return status;
}

static polarfec_status new_encoder(polarfec_encoder **encoder, const polarfec_code *code,
                                   const polarfec_encoder_options *options, polarfec_error *error) {
    polarfec_encoder_options own;
    TRY(read_options(&own, sizeof own, options, SIZE_UP_TO(polarfec_encoder_options, kernel),
                     error));
    Runner *runner = NULL;
    polarfec_decoder_options shared = {
        .packed = own.packed, .kernel = own.kernel, .bit_order = own.bit_order};
    TRY(new_runner(&runner, code, false, shared, error));
    *encoder = (polarfec_encoder *)runner;
    return POLARFEC_OK;
}

#define FIRST_DECODER_OPTIONS_SIZE SIZE_UP_TO(polarfec_decoder_options, kernel)

static polarfec_status new_decoder(polarfec_decoder **decoder, const polarfec_code *code,
                                   const polarfec_decoder_options *options, polarfec_error *error) {
    polarfec_decoder_options own;
    TRY(read_options(&own, sizeof own, options, FIRST_DECODER_OPTIONS_SIZE, error));
    Runner *runner = NULL;
    TRY(new_runner(&runner, code, true, own, error));
    *decoder = (polarfec_decoder *)runner;
    return POLARFEC_OK;
}

polarfec_status polarfec_encoder_create(polarfec_encoder **encoder, const polarfec_code *code,
                                        const polarfec_encoder_options *options,
                                        polarfec_error *error) {
    REQUIRE(encoder, error);
    *encoder = NULL;
    REQUIRE(code, error);
    return new_encoder(encoder, code, options, error);
}

polarfec_status polarfec_decoder_create(polarfec_decoder **decoder, const polarfec_code *code,
                                        const polarfec_decoder_options *options,
                                        polarfec_error *error) {
    REQUIRE(decoder, error);
    *decoder = NULL;
    REQUIRE(code, error);
    return new_decoder(decoder, code, options, error);
}

polarfec_status polarfec_nr_encoder_create(polarfec_encoder **encoder,
                                           const polarfec_encoder_options *options,
                                           polarfec_error *error) {
    REQUIRE(encoder, error);
    *encoder = NULL;
    return new_encoder(encoder, NULL, options, error);
}

polarfec_status polarfec_nr_decoder_create(polarfec_decoder **decoder,
                                           const polarfec_decoder_options *options,
                                           polarfec_error *error) {
    REQUIRE(decoder, error);
    *decoder = NULL;
    return new_decoder(decoder, NULL, options, error);
}

void polarfec_encoder_free(polarfec_encoder *encoder) { free_runner((Runner *)encoder); }

void polarfec_decoder_free(polarfec_decoder *decoder) { free_runner((Runner *)decoder); }

polarfec_status polarfec_encoder_set_code(polarfec_encoder *encoder, const polarfec_code *code,
                                          polarfec_error *error) {
    REQUIRE(encoder, error);
    return set_code(&encoder->runner, code, error);
}

polarfec_status polarfec_decoder_set_code(polarfec_decoder *decoder, const polarfec_code *code,
                                          polarfec_error *error) {
    REQUIRE(decoder, error);
    return set_code(&decoder->runner, code, error);
}

polarfec_status polarfec_decoder_get_options(const polarfec_decoder *decoder,
                                             polarfec_decoder_options *options,
                                             polarfec_error *error) {
    REQUIRE(decoder, error);
    REQUIRE(options, error);
    size_t size = options->size;
    TRY(check_options_size(size, FIRST_DECODER_OPTIONS_SIZE, error));
    memset(options, 0, size);
    memcpy(options, &decoder->runner.options, size < sizeof *options ? size : sizeof *options);
    options->size = size;
    return POLARFEC_OK;
}
