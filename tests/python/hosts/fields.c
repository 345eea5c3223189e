/* Runs a case file, and writes fields as raw doubles.
 * Usage: fields CASE SPIN_UP UNTIL [NAME LOCATION COUNT]... */
#include <stdio.h>
#include <stdlib.h>

#include "cche2d.h"

static void check(int status) {
    if (status != CCHE2D_OK) {
        fprintf(stderr, "%s\n", cche2d_last_error());
        exit(1);
    }
}

int main(int argc, char **argv) {
    cche2d_model *model;
    check(cche2d_init(argv[1], &model));
    if (atoi(argv[2])) {
        int converged;
        int64_t steps;
        check(cche2d_spin_up(model, 1e-6, 20000, &converged, &steps));
    }
    check(cche2d_run_until(model, atof(argv[3])));
    for (int n = 4; n + 2 < argc; n += 3) {
        size_t count = (size_t)atoi(argv[n + 2]);
        double *values = malloc(count * sizeof *values);
        check(cche2d_get_field(model, argv[n], atoi(argv[n + 1]), values, count));
        fwrite(values, sizeof *values, count, stdout);
        free(values);
    }
    return cche2d_free(model);
}
