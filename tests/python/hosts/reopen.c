/* Loads, runs and unloads the library several times, as a coupling framework does. */
#include <assert.h>
#include <dlfcn.h>
#include <stdio.h>

#include "bmi.h"

int main(int argc, char **argv)
{
    assert(argc == 2);
    for (int round = 0; round < 3; round++) {
        void *library = dlopen("libcche2d.so", RTLD_NOW);
        Bmi *(*registration)(Bmi *) = dlsym(library, "register_bmi");
        Bmi bmi;

        assert(library && registration(&bmi));
        assert(!bmi.initialize(&bmi, argv[1]) && !bmi.update_until(&bmi, 600));
        assert(!bmi.finalize(&bmi) && !dlclose(library));
    }
    puts("survived");
    return 0;
}
