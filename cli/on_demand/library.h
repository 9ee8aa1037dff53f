/* Shared libraries that have no usable static form, and that few jobs need, are loaded when they
 * are first called. Loading them at the start takes an eighth of the time in which a file of a few
 * megabytes is restored. Only the command has this, and not with --disable-quick-start. */
#ifndef COBZ_CLI_ON_DEMAND_LIBRARY_H
#define COBZ_CLI_ON_DEMAND_LIBRARY_H

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

/* Ends the command if the function is missing, as the loader would have refused to start it. */
static inline void *library_function(const char *library, const char *name)
{
    void *handle = dlopen(library, RTLD_LAZY | RTLD_LOCAL);
    void *function = handle ? dlsym(handle, name) : NULL;

    if (!function) {
        (void)fprintf(stderr, "cobz: this needs the library %s: %s\n", library, dlerror());
        exit(EXIT_FAILURE);
    }
    return function;
}

#endif
