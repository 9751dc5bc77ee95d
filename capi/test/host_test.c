// What a host does around the library: threads, fork(), signals and a used stack.
#include "check.h"

#include <stdatomic.h>

static Traffic traffic;
static atomic_bool stopping;

static void start_threads(pthread_t *threads, size_t count, void *(*body)(void *)) {
    stopping = false;
    for (size_t i = 0; i < count; i++)
        CHECK(pthread_create(&threads[i], NULL, body, (void *)i) == 0);
}

static void stop_threads(pthread_t *threads, size_t count) {
    stopping = true;
    for (size_t i = 0; i < count; i++)
        CHECK(pthread_join(threads[i], NULL) == 0);
}

// Sets up and decodes, at least once. Odd threads decode in Go.
static void *work(void *index) {
    const char *arithmetic = (size_t)index % 2 ? "float" : "fixed";
    do {
        polarfec_code *own = NEW_CODE(.n = N, .k = K, .crc = "crc11");
        polarfec_decoder *decoder =
            NEW_DECODER(traffic.code, .list_size = 8, .arithmetic = arithmetic);
        for (int frame = 0; frame < FRAMES; frame++) {
            MUST(polarfec_decoder_set_code(decoder, frame % 4 ? traffic.code : own, &error));
            check_frame(&traffic, decoder, frame);
        }
        polarfec_code_free(own);
        polarfec_decoder_free(decoder);
    } while (!stopping);
    return NULL;
}

static void threads_share_a_code(void) {
    pthread_t threads[8];
    start_threads(threads, COUNT(threads), work);
    usleep(200000);
    stop_threads(threads, COUNT(threads));
}

// ---- fork()

static polarfec_encoder *inherited_encoder;
static polarfec_decoder *inherited_decoder, *inherited_float_decoder;
static bool simd;

static void child(void) {
    polarfec_code *code;
    polarfec_decoder *decoder;
    uint8_t bits[N];
    FAILS(polarfec_code_create(&code, CODE_OPTIONS(.n = N, .k = K), &error), FORKED, "fork");
    FAILS(polarfec_nr_bch(&code, &error), FORKED, "fork");
    FAILS(polarfec_decoder_create(&decoder, traffic.code, NULL, &error), FORKED, "fork");
    FAILS(polarfec_decode(inherited_float_decoder, bits, K, NULL, 0, traffic.llrs, N,
                          POLARFEC_FLOAT32, &error),
          FORKED, "fork");
    if (simd) {
        MUST(polarfec_encode(inherited_encoder, bits, N, traffic.messages[1], K, &error));
        CHECK(memcmp(bits, traffic.codewords[1], N) == 0);
        check_frame(&traffic, inherited_decoder, 1);
    }
#ifndef __SANITIZE_ADDRESS__ // whose own allocator may have been locked at the fork
    polarfec_decoder_free(inherited_decoder);
    polarfec_code_free(traffic.code);
#endif
}

static void forks_while_others_work(void) {
    inherited_encoder = NEW_ENCODER(traffic.code);
    inherited_decoder = NEW_DECODER(traffic.code, .list_size = 8);
    inherited_float_decoder = NEW_DECODER(traffic.code, .arithmetic = "float");
    pthread_t threads[2];
    start_threads(threads, COUNT(threads), work);
    for (int i = 0; i < 200; i++)
        CHECK(in_child(child) == 0);
    stop_threads(threads, COUNT(threads));
    polarfec_encoder_free(inherited_encoder);
    polarfec_decoder_free(inherited_decoder);
    polarfec_decoder_free(inherited_float_decoder);
}

// ---- Signals

static atomic_int handled;

// Its frame would overflow a goroutine's stack.
static void greedy_handler(int signal) {
    volatile char frame[12 << 10];
    for (size_t i = 0; i < sizeof frame; i += 8)
        frame[i] = (char)signal;
    handled++;
}

static void *set_up_and_decode(void *index) {
    do {
        // Enough garbage to keep the collector's threads busy.
        polarfec_code_free(NEW_CODE(.n = 1 << 14, .k = 1 << 13, .construction = "hpw"));
        polarfec_decoder *decoder = NEW_DECODER(
            traffic.code, .list_size = 8, .arithmetic = (size_t)index % 2 ? "float" : "fixed");
        for (int frame = 0; frame < FRAMES; frame++)
            check_frame(&traffic, decoder, frame);
        polarfec_decoder_free(decoder);
    } while (!stopping);
    return NULL;
}

static void stream_of_signals(void) {
    const int signals[] = {SIGUSR1, SIGINT, SIGCHLD, SIGPROF, SIGRTMIN};
    sigset_t all;
    sigemptyset(&all);
    for (size_t i = 0; i < COUNT(signals); i++) {
        signal(signals[i], greedy_handler); // without SA_ONSTACK
        sigaddset(&all, signals[i]);
    }
    polarfec_code_free(NEW_CODE(.n = N, .k = K)); // a set-up call sees the new handlers
    pthread_t threads[2];
    start_threads(threads, COUNT(threads), set_up_and_decode);
    // Those sent to the process must now go to a worker, or to a thread of the Go runtime.
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    for (int round = 0; round < 2000 || handled < 2000; round++) {
        int signal = signals[round % COUNT(signals)];
        kill(getpid(), signal);
        for (size_t i = 0; i < COUNT(threads); i++)
            pthread_kill(threads[i], signal);
        usleep(100);
    }
    stop_threads(threads, COUNT(threads));
    pthread_sigmask(SIG_UNBLOCK, &all, NULL);
}

static void count_if_on_own_stack(int signal) {
    (void)signal;
    stack_t stack;
    sigaltstack(NULL, &stack);
    handled += !(stack.ss_flags & SS_ONSTACK);
}

static void raise_another(int signal) {
    (void)signal;
    raise(SIGUSR1);
}

// Go's signal stack has room for one greedy handler, not for several that interrupt one another.
static void handlers_do_not_pile_up(void) {
    const int moved[] = {SIGCHLD, SIGPROF, SIGRTMIN};
    signal(SIGUSR1, count_if_on_own_stack);
    for (size_t i = 0; i < COUNT(moved); i++) {
        IN_CASE("signal %d", moved[i]);
        signal(moved[i], raise_another);
        polarfec_code_free(NEW_CODE(.n = N, .k = K));
        handled = 0;
        raise(moved[i]);
        CHECK(handled == 1);
    }
}

static void signal_mask_is_kept(void) {
    sigset_t chosen, before, after;
    sigemptyset(&chosen);
    sigaddset(&chosen, SIGUSR2);
    sigaddset(&chosen, SIGCHLD);
    pthread_sigmask(SIG_SETMASK, &chosen, &before);
    polarfec_code_free(NEW_CODE(.n = N, .k = K));
    pthread_sigmask(SIG_SETMASK, &before, &after);
    for (int signal = 1; signal < SIGRTMIN; signal++) {
        IN_CASE("signal %d", signal);
        CHECK(sigismember(&after, signal) == sigismember(&chosen, signal));
        CHECK(sigismember(&before, signal) != 1); // loading the library left nothing blocked
    }
}

// Go preempts a long call with SIGURG unless it is told not to, and that can interrupt the host.
static void runtime_sends_no_signals(void) {
    signal(SIGURG, greedy_handler);
    handled = 0;
    for (int i = 0; i < 3; i++)
        polarfec_code_free(NEW_CODE(.n = 1 << 18, .k = 1 << 17));
    CHECK(handled == 0);
}

// ---- The stack

static void *make_garbage(void *index) {
    (void)index;
    while (!stopping)
        polarfec_code_free(NEW_CODE(.n = 1 << 14, .k = 1 << 13));
    return NULL;
}

__attribute__((noinline)) static void litter_stack(uintptr_t address) {
    volatile uintptr_t litter[512];
    for (size_t i = 0; i < COUNT(litter); i++)
        litter[i] = address;
}

// The Go runtime leaves stale addresses on a host's stack. Its collector follows any that Go code
// overwrites with a pointer, and dies if that leads to freed memory.
static void stale_addresses_do_no_harm(void) {
    const char *in_go_heap;
    MUST(polarfec_kernel(&in_go_heap, &error));
    pthread_t thread;
    start_threads(&thread, 1, make_garbage);
    for (uintptr_t i = 0; i < 50000; i++) {
        litter_stack((uintptr_t)in_go_heap + 64 * i);
        polarfec_decoder_free(NEW_DECODER(traffic.code, .list_size = 8));
    }
    stop_threads(&thread, 1);
}

int main(void) {
    make_traffic(&traffic);
    simd = has_simd();
    RUN(signal_mask_is_kept);
    RUN(threads_share_a_code);
    RUN(forks_while_others_work);
    RUN(stale_addresses_do_no_harm);
    RUN(handlers_do_not_pile_up);
    RUN(stream_of_signals);
    RUN(runtime_sends_no_signals);
    polarfec_code_free(traffic.code);
    return 0;
}
