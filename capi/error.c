#include "private.h"

#include <stdarg.h>
#include <stdio.h>

polarfec_status fail(polarfec_error *error, polarfec_status status, const char *format, ...) {
    if (error) {
        error->status = status;
        error->frame = error->index = 0;
        // With plain integers and strings, vsnprintf neither allocates nor locks.
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(error->message, sizeof error->message, format, arguments);
        va_end(arguments);
    }
    return status;
}

const char *polarfec_status_string(polarfec_status status) {
    switch (status) {
    case POLARFEC_OK:
        return "no error";
    case POLARFEC_ERROR_NULL:
        return "a pointer that is needed is NULL";
    case POLARFEC_ERROR_ARGUMENT:
        return "an argument is not valid";
    case POLARFEC_ERROR_SIZE:
        return "a buffer has the wrong size";
    case POLARFEC_ERROR_VALUE:
        return "the input holds a value that is not allowed";
    case POLARFEC_ERROR_CAPACITY:
        return "the code is too large for this encoder or decoder";
    case POLARFEC_ERROR_MEMORY:
        return "out of memory";
    case POLARFEC_ERROR_FORKED:
        return "this call does not work in a forked child";
    case POLARFEC_ERROR_INTERNAL:
        return "a bug in polarfec";
    }
    return "unknown status";
}
