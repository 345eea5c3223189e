/* Fills a dry, sloping channel from C, and prints the depth at which it settles. */
#include <stdio.h>
#include <stdlib.h>

#include "cche2d.h"

enum { ROWS = 5, COLUMNS = 201, NODES = ROWS * COLUMNS };

static const char *settings =
    "{\"friction\": {\"type\": \"manning\", \"n\": 0.03}, \"boundaries\": ["
    "{\"type\": \"discharge\", \"side\": \"west\", \"q\": 30},"
    "{\"type\": \"stage\", \"side\": \"east\", \"level\": 1.236}]}";

static void check(int status)
{
    if (status != CCHE2D_OK) {
        fprintf(stderr, "%s\n", cche2d_last_error());
        exit(EXIT_FAILURE);
    }
}

int main(void)
{
    static double x[NODES], y[NODES], bed[NODES], depth[NODES];
    cche2d_mesh *mesh;
    cche2d_model *model;

    for (int node = 0; node < NODES; node++) {
        x[node] = 10.0 * (node % COLUMNS);
        y[node] = 5.0 * (node / COLUMNS);
        bed[node] = 0.001 * (2000 - x[node]);
    }
    check(cche2d_mesh_create(ROWS, COLUMNS, x, y, bed, NULL, &mesh));
    check(cche2d_create(mesh, settings, &model));
    check(cche2d_run_until(model, 4 * 3600));
    check(cche2d_get_field(model, "depth", CCHE2D_NODES, depth, NODES));
    printf("Depth %.5f m\n", depth[NODES / 2]);
    check(cche2d_free(model));
    check(cche2d_mesh_free(mesh));
    return EXIT_SUCCESS;
}
