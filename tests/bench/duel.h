/* The table of cobz against zstd at level 3, however the two are run. */
#ifndef COBZ_BENCH_DUEL_H
#define COBZ_BENCH_DUEL_H

#include "tests/bench/tool.h"

enum side {
    OURS,
    THEIRS,
    SIDES
};

typedef void duel_measure(const struct bench *bench, const struct setting *setting,
                          const struct data_set *set, struct trip trips[SIDES]);

/* Prints a table for each setting, with a row for each data set. */
void duel_run(const struct bench *bench, const char *caption, duel_measure *measure);

#endif
