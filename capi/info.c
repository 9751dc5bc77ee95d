// What the library says about itself.
#include "_cgo_export.h"

const char *polarfec_version(void) { return POLARFEC_VERSION; }

unsigned polarfec_version_number(void) { return POLARFEC_VERSION_NUMBER; }

polarfec_status polarfec_kernel(const char **name, polarfec_error *error) {
    REQUIRE(name, error);
    *name = NULL;
    return IN_GO(goKernel((char **)name, error), error);
}
