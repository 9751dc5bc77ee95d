//go:build bridge

// The Python package's door to analysis and the simulator. See bridge.go.
#include "_cgo_export.h"

#include <stdlib.h>

polarfec_status polarfec_private_call(char **reply, size_t *reply_size, const char *request,
                                      size_t request_size, polarfec_error *error) {
    REQUIRE(reply, error);
    REQUIRE(reply_size, error);
    *reply = NULL;
    *reply_size = 0;
    REQUIRE(request, error);
    return IN_GO(goPrivateCall(reply, reply_size, (char *)request, request_size, error), error);
}

// polarfec_private_inspect refuses frames that are not LLRs. It has a door of its own, to be quick.
polarfec_status polarfec_private_inspect(void *history, const char *code_file, size_t file_size,
                                         const void *llrs, size_t llr_count,
                                         polarfec_llr_type llr_type, polarfec_error *error) {
    return IN_GO(
        goInspect(history, (char *)code_file, file_size, (void *)llrs, llr_count, llr_type, error),
        error);
}

void polarfec_private_free(char *reply) { free(reply); }
