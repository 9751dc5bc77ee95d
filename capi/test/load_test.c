// Loading the library at run time. This program is not linked with it, and finds it in its own
// folder's parent.
#include "check.h"

#include <dlfcn.h>
#include <libgen.h>

static char path[4096];

#define CALL(library, function, ...)                                                               \
    ((__typeof__(function) *)dlsym(library, #function))(__VA_ARGS__)

static void use_library(void) {
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    IN_CASE("%.90s", library ? "" : dlerror());
    CHECK(library);
    polarfec_code *code;
    polarfec_encoder *encoder;
    uint8_t codeword[8];
    MUST(CALL(library, polarfec_code_create, &code, CODE_OPTIONS(.n = 8, .k = 4), &error));
    MUST(CALL(library, polarfec_encoder_create, &encoder, code, NULL, &error));
    MUST(CALL(library, polarfec_encode, encoder, codeword, 8, (uint8_t[]){1, 0, 1, 1}, 4, &error));
    CHECK(bits_are(codeword, "10100101"));
    CALL(library, polarfec_encoder_free, encoder);
    CALL(library, polarfec_code_free, code);
    CHECK(dlclose(library) == 0);
}

static void open_and_close_at_once(void) {
    void *library = dlopen(path, RTLD_NOW);
    CHECK(library && dlclose(library) == 0);
    usleep(20000); // while the runtime is still starting
}

static void ignore(int signal) { (void)signal; }

static void load_with_handlers(void) {
    signal(SIGINT, ignore);
    signal(SIGCHLD, ignore);
    CHECK(dlopen(path, RTLD_NOW));
    struct sigaction left, moved;
    CHECK(sigaction(SIGINT, NULL, &left) == 0 && sigaction(SIGCHLD, NULL, &moved) == 0);
    CHECK(left.sa_handler == ignore && !(left.sa_flags & SA_ONSTACK));
    CHECK((moved.sa_flags & SA_ONSTACK) && sigismember(&moved.sa_mask, SIGINT));
}

// Go would move every handler to its own small signal stack.
static void loading_moves_only_the_handlers_that_it_must(void) {
    CHECK(in_child(load_with_handlers) == 0);
}

// The way for a daemon: a child may use everything if it is the one that loads the library.
static void first_load_in_a_child(void) {
    CHECK(in_child(use_library) == 0);
    CHECK(in_child(open_and_close_at_once) == 0);
}

static void open_and_close_repeatedly(void) {
    for (int i = 0; i < 100; i++)
        use_library();
}

int main(int argc, char **argv) {
    CHECK(argc == 1);
    snprintf(path, sizeof path, "%s/../libpolarfec.so.0", dirname(argv[0]));
    RUN(first_load_in_a_child);
    RUN(loading_moves_only_the_handlers_that_it_must);
    RUN(open_and_close_repeatedly);
    return 0;
}
