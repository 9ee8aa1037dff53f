/* The table of levels. */
#include "codec/methods/columns/effort.h"

#include "codec/entropy/zstd_frame.h"

#define ROWS_LEVEL_BESIDE_WORDS 10
#define MIB ((size_t)1 << 20)

const struct effort *effort_of(unsigned level)
{
    /* By level. Higher ones have the effort of the last. */
    static const struct effort efforts[] = {
        [1] = {.block_size = 8 * MIB,
               .sample = 256,
               .keys = 4,
               .bases = 4,
               .neighbours = 3,
               .time_price = 480,
               .dictionary_gain = 8,
               .zstd_level = 1,
               .spare_level = 1},
        [2] = {.block_size = 8 * MIB,
               .sample = 768,
               .keys = 8,
               .bases = 6,
               .neighbours = 8,
               .time_price = 96,
               .zstd_level = 3,
               .spare_level = 3,
               .tries_words = true},
        [3] = {.block_size = 8 * MIB,
               .sample = 1024,
               .keys = 12,
               .bases = 8,
               .neighbours = 12,
               .time_price = 48,
               .zstd_level = ZSTD_LEVEL_FOR_WORDS,
               .spare_level = ZSTD_LEVEL_FOR_WORDS,
               .shares_text = true,
               .tries_words = true,
               .finds_fillers = true},
        [4] = {.block_size = 16 * MIB,
               .sample = 2048,
               .keys = 24,
               .bases = 12,
               .neighbours = 48,
               .time_price = 8,
               .zstd_level = 9,
               .spare_level = 12,
               .shares_text = true,
               .tries_words = true,
               .finds_fillers = true},
        [5] = {.block_size = 16 * MIB,
               .sample = 4096,
               .keys = 32,
               .bases = 16,
               .neighbours = 96,
               .time_price = 4,
               .zstd_level = 12,
               .spare_level = 16,
               .shares_text = true,
               .tries_words = true,
               .finds_fillers = true,
               .all_texts = true},
        [6] = {.block_size = 16 * MIB,
               .sample = 8192,
               .keys = 64,
               .bases = 24,
               .neighbours = 256,
               .time_price = 2,
               .zstd_level = 16,
               .spare_level = 18,
               .shares_text = true,
               .tries_words = true,
               .finds_fillers = true,
               .all_texts = true},
        [7] = {.block_size = 32 * MIB,
               .sample = 16384,
               .keys = 128,
               .bases = 32,
               .neighbours = 512,
               .time_price = 1,
               .zstd_level = 19,
               .spare_level = 19,
               .shares_text = true,
               .tries_words = true,
               .finds_fillers = true,
               .all_texts = true},
        [8] = {.block_size = 64 * MIB,
               .sample = 16384,
               .keys = 256,
               .bases = 48,
               .neighbours = 1024,
               .time_price = 1,
               .zstd_level = 22,
               .spare_level = 22,
               .shares_text = true,
               .tries_words = true,
               .finds_fillers = true,
               .all_texts = true},
    };

    return &efforts[min_size(level, COUNT_OF(efforts) - 1)];
}

int effort_rows_level(const struct effort *effort)
{
    return effort->spare_level == ZSTD_LEVEL_FOR_WORDS ? ROWS_LEVEL_BESIDE_WORDS
                                                       : effort->spare_level;
}
