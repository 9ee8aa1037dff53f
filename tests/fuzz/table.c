/* A round trip of many records, which changing single bytes of a file would never make regular
 * enough for most codings. The input is a byte each for the method, the level and the number of
 * records, the sized copybook, the sized first record, and then changes that make each record from
 * the one before. */
#include "base/byte_reader.h"
#include "base/random.h"
#include "codec/context.h"
#include "tests/fuzz/target.h"

#define MAX_FILE 24000
#define MAX_CHANGES 24
#define SEED_CHANGES 8

enum change_kind {
    COUNT_UP,
    DRAW_ZONED,
    DRAW_PACKED,
    DRAW_BYTES,
    FILL,
    COPY_EARLIER_RECORD,
    COPY_OTHER_FIELD,
    CHANGE_KINDS
};

struct change {
    uint8_t kind, offset, size, period, argument;
};

static void count_up(uint8_t *digits, size_t size, unsigned carry)
{
    for (; size-- > 0; carry /= 10) {
        carry += digits[size] & 0xF;
        digits[size] = (uint8_t)((digits[size] & 0xF0) | carry % 10);
    }
}

static uint8_t draw(enum change_kind kind, uint8_t old, uint64_t *seed)
{
    unsigned high = kind == DRAW_PACKED ? random_below(seed, 10) : old >> 4;

    return (uint8_t)(kind == DRAW_BYTES ? random_next(seed) : high << 4 | random_below(seed, 10));
}

static void apply(struct change change, uint8_t *file, size_t length, size_t number, uint64_t *seed)
{
    enum change_kind kind = change.kind % CHANGE_KINDS;
    uint8_t *record = file + number * length;
    size_t offset = change.offset % length;
    size_t size = min_size(change.size % 32, length - offset);
    size_t other = change.argument % (length - size + 1);
    size_t earlier = random_below(seed, min_size(number, 1 + change.argument));

    if (kind == COUNT_UP)
        count_up(record + offset, size, change.argument);
    else if (kind == FILL)
        memset(record + offset, change.argument, size);
    else if (kind == COPY_EARLIER_RECORD)
        memcpy(record + offset, file + earlier * length + offset, size);
    else if (kind == COPY_OTHER_FIELD)
        memmove(record + offset, record + other, size);
    else
        for (size_t i = offset; i < offset + size; i++)
            record[i] = draw(kind, record[i], seed);
}

static void make_records(struct span first, struct span changes, size_t count, struct buffer *out)
{
    size_t change_count = min_size(changes.size / sizeof(struct change), MAX_CHANGES);
    uint8_t *file = buffer_renew(out, count * first.size);
    uint64_t seed = 1;

    memcpy(file, first.data, first.size);
    for (size_t number = 1; number < count; number++) {
        memcpy(file + number * first.size, file + (number - 1) * first.size, first.size);
        for (size_t i = 0; i < change_count; i++) {
            struct change change = ((const struct change *)changes.data)[i];

            if (number % (1 + change.period % 64) == 0)
                apply(change, file, first.size, number, &seed);
        }
    }
}

static void run(struct span input)
{
    struct byte_reader in = byte_reader_of(input);
    const struct method_entry *method = method_by_number(read_byte(&in) % METHOD_NUMBERS);
    unsigned level = 1 + read_byte(&in) % LEVEL_MAX;
    size_t count = 2 + 8 * (size_t)read_byte(&in);
    struct span book = read_sized(&in);
    struct span first = read_sized(&in);

    if (!method || first.size == 0 || first.size > MAX_FILE / 2)
        return;

    cobz_context *context = cobz_context_new();
    const struct method_entry alone = without_fallback(method);
    struct buffer file = {0};
    cobz_error error;

    context->options =
        (struct options){.method = &alone, .level = level, .record_length = (uint32_t)first.size};
    require(!cobz_set(context, "framing", "fixed", &error), error.message);
    make_records(first, in.rest, min_size(count, MAX_FILE / first.size), &file);
    require_round_trip(context, book, buffer_span(&file));
    buffer_free(&file);
    cobz_context_free(context);
}

static void make_seed(const struct sample *sample, size_t records, const char *variant,
                      struct buffer *out)
{
    struct buffer part = {0};
    uint64_t seed = records;

    buffer_put_byte(out, method_by_name(variant ? variant : "columns")->number);
    buffer_put_byte(out, LEVEL_DEFAULT - 1);
    buffer_put_byte(out, (uint8_t)(records / 8));
    put_copybook(sample, &part);
    buffer_put_sized(out, buffer_span(&part));
    buffer_clear(&part);
    sample_generate(sample, 1, 1, &part);
    buffer_put_sized(out, buffer_span(&part));
    for (size_t i = 0; i < SEED_CHANGES; i++) {
        struct change change = {(uint8_t)i, (uint8_t)random_next(&seed), 4, i % 3, 1};

        buffer_put(out, &change, sizeof change);
    }
    buffer_free(&part);
}

const struct target table_target = {"table", run, make_seed};
