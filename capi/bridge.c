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

void polarfec_private_free(char *reply) { free(reply); }
