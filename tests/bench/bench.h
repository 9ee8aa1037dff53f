/* What the benchmark's parts are given. To add a part, write one file that defines a `struct part`,
 * and name it in main.c and sources.mk. */
#ifndef COBZ_BENCH_BENCH_H
#define COBZ_BENCH_BENCH_H

#include "base/buffer.h"

#include <limits.h>

#define MAX_SETTINGS 24

struct data_set {
    char name[NAME_MAX + 1];
    char copybook[PATH_MAX];
    char data[PATH_MAX];
    uint64_t size;
};

/* One way to run cobz: a method, a level, or neither. */
struct setting {
    const char *option; /* "method", "level" or NULL */
    const char *value;
    char label[32];
    char flag[32]; /* the option on a command line; a flag without effect if there is none */
    bool uses_copybook;
};

struct bench {
    const char *cobz;
    const char *chart; /* where to draw one, or NULL */
    const struct data_set *sets;
    size_t set_count;
    struct setting settings[MAX_SETTINGS];
    size_t setting_count;
    unsigned runs;       /* a time is the best of this many */
    uint64_t large_size; /* of the generated file */
};

struct part {
    const char *name;
    const char *summary;
    void (*run)(const struct bench *bench); /* prints Markdown tables */
};

#endif
