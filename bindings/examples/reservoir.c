/* The river fills a reservoir, whose level backs up into the river. Run: reservoir river.toml */
#include <stdio.h>
#include <stdlib.h>

#include "cche2d.h"

static const double AREA = 2e5;       /* of the reservoir (m2) */
static const double CREST = 0.8;      /* of its outlet (m) */
static const double CONDUCTANCE = 40; /* release per metre above the crest (m2/s) */
static const double INTERVAL = 30;    /* between exchanges (s) */

static void check(int status)
{
    if (status != CCHE2D_OK) {
        fprintf(stderr, "%s\n", cche2d_last_error());
        exit(EXIT_FAILURE);
    }
}

int main(int argc, char **argv)
{
    cche2d_model *river;
    cche2d_budget budget;
    double level = CREST, highest = CREST, released = 0, passed = 0, inflow;

    check(cche2d_init(argc > 1 ? argv[1] : "river.toml", &river));
    for (double time = INTERVAL; time <= 4 * 3600; time += INTERVAL) {
        char value[32];
        double before = passed, release = INTERVAL * CONDUCTANCE * (level - CREST);

        snprintf(value, sizeof value, "%.17g", level);
        check(cche2d_set_boundary(river, "outlet", value));
        check(cche2d_run_until(river, time));

        /* Volumes, unlike discharges at an instant, are exact. They count into the river. */
        check(cche2d_get_volume(river, "outlet", &passed));
        level += (before - passed - release) / AREA;
        released += release;
        highest = level > highest ? level : highest;
    }

    check(cche2d_get_volume(river, "inlet", &inflow));
    check(cche2d_get_budget(river, "water", &budget));
    printf("cche2d %s, %d lanes\n", cche2d_version(), cche2d_vector_lanes());
    printf("Rise %.3f m\n", highest - CREST);
    printf("Imbalance %.1e of the inflow\n",
           (budget.stored - budget.initial + AREA * (level - CREST) + released - inflow) / inflow);
    check(cche2d_free(river));
    return EXIT_SUCCESS;
}
