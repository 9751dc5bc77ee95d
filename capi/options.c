// Option structs start with their own size, so that they can grow.
#include "private.h"

#include <string.h>

// No release's struct will be larger, so a larger size was never set.
enum { MAX_OPTIONS_SIZE = 1024 };

polarfec_status check_options_size(size_t size, size_t first_size, polarfec_error *error) {
    if (size < first_size || size > MAX_OPTIONS_SIZE)
        return fail(error, POLARFEC_ERROR_ARGUMENT,
                    "options.size is %zu: set it to the sizeof of the struct", size);
    return POLARFEC_OK;
}

polarfec_status read_options(void *own, size_t own_size, const void *given, size_t first_size,
                             polarfec_error *error) {
    memset(own, 0, own_size);
    if (!given)
        return POLARFEC_OK;
    size_t size = *(const size_t *)given;
    TRY(check_options_size(size, first_size, error));
    for (size_t i = own_size; i < size; i++)
        if (((const char *)given)[i])
            return fail(error, POLARFEC_ERROR_ARGUMENT,
                        "the option at byte %zu needs a later release than polarfec %s", i,
                        POLARFEC_VERSION);
    memcpy(own, given, size < own_size ? size : own_size);
    return POLARFEC_OK;
}
