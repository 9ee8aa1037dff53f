/* The functions of ISA-L that recovery records call. */
#include "cli/on_demand/library.h"

#include <isa-l/erasure_code.h>
#include <pthread.h>

#define LIBRARY "libisal.so.2"

static struct {
    __typeof__(gf_mul) *multiply;
    __typeof__(gf_inv) *invert;
    __typeof__(ec_init_tables) *init_tables;
    __typeof__(ec_encode_data_update) *update;
} isal;

static void load(void)
{
    isal.multiply = library_function(LIBRARY, "gf_mul");
    isal.invert = library_function(LIBRARY, "gf_inv");
    isal.init_tables = library_function(LIBRARY, "ec_init_tables");
    isal.update = library_function(LIBRARY, "ec_encode_data_update");
}

static void load_once(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    (void)pthread_once(&once, load);
}

unsigned char gf_mul(unsigned char a, unsigned char b)
{
    load_once();
    return isal.multiply(a, b);
}

unsigned char gf_inv(unsigned char a)
{
    load_once();
    return isal.invert(a);
}

void ec_init_tables(int k, int rows, unsigned char *a, unsigned char *gftbls)
{
    load_once();
    isal.init_tables(k, rows, a, gftbls);
}

void ec_encode_data_update(int len, int k, int rows, int vec_i, unsigned char *g_tbls,
                           unsigned char *data, unsigned char **coding)
{
    load_once();
    isal.update(len, k, rows, vec_i, g_tbls, data, coding);
}
