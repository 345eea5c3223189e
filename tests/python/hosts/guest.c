/* A host with its own signal handlers and floating-point modes, if it is given a second argument. */
#define _GNU_SOURCE
#include <assert.h>
#include <fenv.h>
#include <signal.h>
#include <stdio.h>

#include "cche2d.h"

static void own(int number) { (void)number; }

int main(int argc, char **argv)
{
    int is_odd = argc > 2, signals[] = {SIGPIPE, SIGINT, SIGTERM};
    int rounding = is_odd ? FE_UPWARD : FE_TONEAREST;
    double volume;
    cche2d_model *model;
    Bmi bmi;

    for (int n = 0; n < 3; n++)
        signal(signals[n], is_odd ? own : SIG_DFL);
    fesetround(rounding);
    feenableexcept(is_odd ? FE_ALL_EXCEPT : 0);
    int traps = fegetexcept(); /* Most ARM processors have none. */

    assert(cche2d_init("missing.toml", &model) == CCHE2D_INPUT_ERROR);
    assert(!cche2d_init(argv[1], &model) && !cche2d_run_until(model, 60));
    assert(register_bmi(&bmi) && !bmi.initialize(&bmi, argv[1]) && !bmi.update_until(&bmi, 60));
    /* Enough garbage for several collections. */
    for (int n = 0; n < 300000; n++)
        assert(!bmi.get_value(&bmi, "outflow", &volume));

    assert(fegetexcept() == traps && fegetround() == rounding && !fetestexcept(FE_ALL_EXCEPT));
    for (int n = 0; n < 3; n++)
        assert(signal(signals[n], SIG_DFL) == (is_odd ? own : SIG_DFL));
    fesetenv(FE_DFL_ENV);
    printf("%a\n", volume);
    return 0;
}
