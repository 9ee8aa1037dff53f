/* The benchmark's data sets and temporary files. Any failure ends the program. */
#ifndef COBZ_BENCH_FILES_H
#define COBZ_BENCH_FILES_H

#include "tests/bench/bench.h"

/* Appends to `sets` the folder's layout.cpy and data.dat, or else those of its subfolders. */
void files_find_sets(const char *folder, struct buffer *sets);

/* Appends a data set for each sample. */
void files_generate_sets(struct buffer *sets);

/* Generated loans of `bench->large_size` bytes, made on the first call. */
const struct data_set *files_large_set(const struct bench *bench);

/* A path in a folder that is removed on exit. */
void files_temporary(const char *name, char path[PATH_MAX]);

uint64_t files_size(const char *path);
void files_read(const char *path, struct buffer *content);

#endif
