/*
 * Leaves the host's process as the library found it. The .NET runtime has no settings for this, so the
 * linker's --wrap sends three of its own calls here.
 */
#include <fenv.h>
#include <signal.h>

typedef void (*handler)(int);

void __real_RhpReversePInvoke(void *frame);
void __real_RhpReversePInvokeReturn(void *frame);
handler __real_signal(int number, handler action);

static _Thread_local fenv_t of_host;
static _Thread_local int depth;

/*
 * Every call into C# starts here, even before the runtime does. Kernels compute NaN in lanes that they then
 * mask, so they need IEEE's defaults: no traps, rounding to nearest, and gradual underflow.
 */
void __wrap_RhpReversePInvoke(void *frame) {
    if (depth++ == 0) {
        fegetenv(&of_host);
        fesetenv(FE_DFL_ENV);
    }
    __real_RhpReversePInvoke(frame);
}

/* The host gets back its modes, and its own flags without ours. */
void __wrap_RhpReversePInvokeReturn(void *frame) {
    __real_RhpReversePInvokeReturn(frame);
    if (--depth == 0) {
        fesetenv(&of_host);
    }
}

/* As it starts, the runtime would ignore SIGPIPE for the whole process. */
handler __wrap_signal(int number, handler action) {
    return number == SIGPIPE ? SIG_DFL : __real_signal(number, action);
}
