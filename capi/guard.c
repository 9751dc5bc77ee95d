// Keeps the host and the Go runtime from harming each other.
//
// - A handler installed without SA_ONSTACK would run on a goroutine's small stack and overflow it.
//   So signals are blocked while a host thread runs Go, and for good on the runtime's own threads.
//   Go unblocks a few wherever it runs, so their handlers are given the flag instead. They then run
//   on Go's signal stack of 32 KiB, where no other handler may pile up on them.
// - Go expects the default floating-point mode. Flush-to-zero could change a code's frozen set.
// - The runtime's threads do not survive fork(), and a child that enters Go can wait for them for
//   ever. So it is turned away.
#include "private.h"

#include <pthread.h>

static bool forked;

static sigset_t all_but_faults(void) {
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS};
    sigset_t signals;
    sigfillset(&signals);
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        sigdelset(&signals, faults[i]);
    return signals;
}

static void put_aside(Visit *visit) {
    sigset_t blocked = all_but_faults();
    pthread_sigmask(SIG_BLOCK, &blocked, &visit->signals);
    fegetenv(&visit->floating_point);
    fesetenv(FE_DFL_ENV);
}

static void move_to_signal_stack(void) {
    static const int unblocked[] = {SIGCHLD, SIGPROF, SIGSTKFLT, 34 /* glibc's SIGRTMIN */};
    for (size_t i = 0; i < sizeof unblocked / sizeof *unblocked; i++) {
        struct sigaction action;
        if (sigaction(unblocked[i], NULL, &action) != 0 || action.sa_handler == SIG_DFL ||
            action.sa_handler == SIG_IGN || (action.sa_flags & SA_ONSTACK))
            continue;
        action.sa_flags |= SA_ONSTACK;
        action.sa_mask = all_but_faults();
        sigaction(unblocked[i], &action, NULL);
    }
}

polarfec_status enter_go(Visit *visit, polarfec_error *error) {
    if (forked)
        return fail(error, POLARFEC_ERROR_FORKED,
                    "set-up, and decoding without a SIMD kernel, do not work in a child forked "
                    "after polarfec was loaded: create objects before fork(), or load it after");
    free_retired_codes();
    move_to_signal_stack();
    put_aside(visit);
    return POLARFEC_OK;
}

void leave_go(const Visit *visit) {
    fesetenv(&visit->floating_point);
    pthread_sigmask(SIG_SETMASK, &visit->signals, NULL);
}

// The runtime starts from a constructor of default priority in an object that is linked before
// this one. It therefore runs between these two, and its threads inherit the state they set.

static Visit loading;
static struct sigaction hosts_actions[NSIG];

static void note_fork(void) { forked = true; }

__attribute__((constructor(101))) static void before_runtime_starts(void) {
    pthread_atfork(NULL, NULL, note_fork);
    put_aside(&loading);
    move_to_signal_stack();
    for (int signal = 1; signal < NSIG; signal++)
        sigaction(signal, NULL, &hosts_actions[signal]);
}

// A starting runtime moves every handler to its signal stack. That of a blocked signal can go back.
static void restore_handlers(void) {
    sigset_t blocked = all_but_faults();
    for (int signal = 1; signal < NSIG; signal++) {
        struct sigaction now, *before = &hosts_actions[signal];
        if (sigismember(&blocked, signal) == 1 && sigaction(signal, NULL, &now) == 0 &&
            now.sa_handler == before->sa_handler && now.sa_flags != before->sa_flags)
            sigaction(signal, before, NULL);
    }
}

__attribute__((constructor)) static void after_runtime_starts(void) {
    restore_handlers();
    leave_go(&loading);
}
