/* Every mistake must give an error, after which a valid model runs. */
#include <assert.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cche2d.h"

#define FAILS(call, status, words) assert((call) == (status) && strstr(cche2d_last_error(), words))

enum { NODES = 5 * 101 };

static void misuse_handles(const char *path)
{
    cche2d_model *model;
    double values[NODES];

    FAILS(cche2d_init("no such.toml", &model), CCHE2D_INPUT_ERROR, "no such.toml");
    FAILS(cche2d_init(NULL, &model), CCHE2D_INPUT_ERROR, "null");
    FAILS(cche2d_init(path, NULL), CCHE2D_INPUT_ERROR, "null");
    FAILS(cche2d_step(model, 1), CCHE2D_HANDLE_ERROR, "null");
    FAILS(cche2d_step((cche2d_model *)values, 1), CCHE2D_HANDLE_ERROR, "handle");
    assert(cche2d_init(path, &model) == CCHE2D_OK);
    FAILS(cche2d_get_field(model, "depth", CCHE2D_NODES, values, 7), CCHE2D_INPUT_ERROR, "7 values");
    FAILS(cche2d_mesh_free((cche2d_mesh *)model), CCHE2D_HANDLE_ERROR, "mesh");
    assert(cche2d_free(model) == CCHE2D_OK);
    FAILS(cche2d_free(model), CCHE2D_HANDLE_ERROR, "closed");
    FAILS(cche2d_step(model, 1), CCHE2D_HANDLE_ERROR, "closed");
    assert(!strcmp(cche2d_field_name(1), "depth") && !strcmp(cche2d_field_unit(1), "m"));
    assert(!cche2d_field_name(-1) && !cche2d_field_unit(1000));
}

static void misuse_the_bmi(const char *path)
{
    const char *depth = "land_surface_water__depth";
    double values[NODES], *current;
    int shape[2], outside = NODES;
    Bmi bmi;

    assert(!register_bmi(NULL) && register_bmi(&bmi) == &bmi);
    FAILS(bmi.update(&bmi), BMI_FAILURE, "not initialized");
    FAILS(bmi.update(NULL), BMI_FAILURE, "null");
    assert(bmi.initialize(&bmi, path) == BMI_SUCCESS);
    FAILS(bmi.initialize(&bmi, path), BMI_FAILURE, "already");
    FAILS(bmi.get_value(&bmi, depth, NULL), BMI_FAILURE, "null");
    FAILS(bmi.get_value_at_indices(&bmi, depth, values, &outside, 1), BMI_FAILURE, "outside");
    assert(!bmi.get_grid_shape(&bmi, 0, shape) && shape[0] == 5 && shape[1] == 101);
    assert(!bmi.get_value_ptr(&bmi, depth, (void **)&current));
    for (int step = 0; step < 4; step++) {
        assert(!bmi.update(&bmi) && !bmi.get_value(&bmi, depth, values));
        assert(!memcmp(values, current, sizeof values));
    }
    assert(bmi.finalize(&bmi) == BMI_SUCCESS);
    FAILS(bmi.finalize(&bmi), BMI_FAILURE, "finalized");
}

int main(int argc, char **argv)
{
    cche2d_model *model;
    int status;

    assert(argc == 2);
    misuse_handles(argv[1]);
    misuse_the_bmi(argv[1]);
    assert(!cche2d_init(argv[1], &model) && !cche2d_step(model, 5));
    if (fork() == 0) {
        FAILS(cche2d_step(model, 1), CCHE2D_HANDLE_ERROR, "spawn");
        FAILS(cche2d_init(argv[1], &model), CCHE2D_HANDLE_ERROR, "spawn");
        _exit(0);
    }
    assert(wait(&status) > 0 && status == 0);
    assert(!cche2d_set_time_limit(model, 0) && cche2d_step(model, 2) == CCHE2D_PAUSED);
    puts("survived");
    return cche2d_free(model);
}
