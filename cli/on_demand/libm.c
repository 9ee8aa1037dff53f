/* The functions of libm that cobz calls, in an optimised build only to analyze. If another comes
 * into use, the linker adds the library itself, and the command only starts more slowly. */
#include "cli/on_demand/library.h"

#include <math.h>
#include <pthread.h>

#define LIBRARY "libm.so.6"

static struct {
    __typeof__(fmax) *fmax;
    __typeof__(fmin) *fmin;
    __typeof__(log1p) *log1p;
    __typeof__(log2) *log2;
    __typeof__(pow) *pow;
    __typeof__(sqrt) *sqrt;
} libm;

static void load(void)
{
    libm.fmax = library_function(LIBRARY, "fmax");
    libm.fmin = library_function(LIBRARY, "fmin");
    libm.log1p = library_function(LIBRARY, "log1p");
    libm.log2 = library_function(LIBRARY, "log2");
    libm.pow = library_function(LIBRARY, "pow");
    libm.sqrt = library_function(LIBRARY, "sqrt");
}

static void load_once(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    (void)pthread_once(&once, load);
}

double fmax(double x, double y)
{
    load_once();
    return libm.fmax(x, y);
}

double fmin(double x, double y)
{
    load_once();
    return libm.fmin(x, y);
}

double log1p(double x)
{
    load_once();
    return libm.log1p(x);
}

double log2(double x)
{
    load_once();
    return libm.log2(x);
}

double pow(double x, double y)
{
    load_once();
    return libm.pow(x, y);
}

double sqrt(double x)
{
    load_once();
    return libm.sqrt(x);
}
