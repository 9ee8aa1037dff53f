/* Running cobz and its peers as programs. Any failure ends the benchmark. */
#ifndef COBZ_BENCH_TOOL_H
#define COBZ_BENCH_TOOL_H

#include "tests/bench/bench.h"

#define MAX_WORDS 12

/* Command lines that write to standard output, each ending with NULL. The input's path follows. */
struct tool {
    const char *label;
    const char *compress[MAX_WORDS];
    const char *decompress[MAX_WORDS];
};

struct cost {
    double cpu_seconds;
    double wall_seconds;
    uint64_t peak_bytes;
};

struct trip {
    uint64_t size; /* compressed */
    struct cost compress;
    struct cost decompress;
};

/* zstd -3 on one thread, the peer that speeds are held to. */
extern const struct tool zstd_tool;

/* `threads` is a flag such as "-T1". */
struct tool tool_of_setting(const struct bench *bench, const struct setting *setting,
                            const struct data_set *set, const char *threads);

struct cost tool_run(const char *const words[], const char *input, const char *output);

/* Takes the file there and back with each tool and compares it. Then the tools take turns `repeats`
 * more times, writing nowhere. Each cost is the least seen. */
void tool_race(const struct tool tools[], size_t count, const struct data_set *set,
               unsigned repeats, struct trip trips[]);

/* Lowers each member of `least` to that of `cost`, where that is less. */
void cost_keep_least(struct cost *least, struct cost cost);

/* The process's own use so far; the peak is left out. */
struct cost cost_so_far(void);

#endif
