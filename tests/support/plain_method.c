/* One block through the method interface, and the data to try it on. */
#include "tests/support/plain_method.h"

#include "base/random.h"

#include <criterion/criterion.h>

struct trial {
    const struct method *method;
    struct buffer model, stored, restored;
    void *workspace;
    size_t size;
};

static struct trial encode(const char *name, struct span bytes)
{
    struct trial trial = {.method = method_by_name(name)->method, .size = bytes.size};
    struct survey survey = {.framing = {.kind = FRAMING_LF}};
    struct record_list records = {0};
    struct block_job job = {.rows = {.data = (uint8_t *)bytes.data, .size = bytes.size},
                            .records = &records,
                            .workspace = &trial.workspace};
    struct training training = {.survey = &survey, .sample = &job.rows, .level = LEVEL_DEFAULT};
    cobz_error error;
    void *coder = trial.method->train(&training, &trial.model, &error);

    cr_assert(coder && framing_split(&survey.framing, NULL, (struct chunk){bytes, true, true},
                                     &records, &error));
    cr_assert(trial.method->encode(coder, &job, &trial.stored, &error));
    trial.method->close(coder);
    buffer_free(&records.memory);
    return trial;
}

static bool decode(struct trial *trial)
{
    struct block_job job = {
        .rows = {.data = buffer_renew(&trial->restored, trial->size), .size = trial->size},
        .workspace = &trial->workspace};
    cobz_error error;
    void *coder =
        trial->method->open(&(struct stored_model){.bytes = buffer_span(&trial->model)}, &error);
    bool ok = coder && trial->method->decode(coder, &job, buffer_span(&trial->stored), &error);

    if (coder)
        trial->method->close(coder);
    cr_assert(ok || error.status == COBZ_ERROR_DAMAGED);
    return ok;
}

static void finish(struct trial *trial)
{
    if (trial->workspace)
        trial->method->free_workspace(trial->workspace);
    buffer_free(&trial->model);
    buffer_free(&trial->stored);
    buffer_free(&trial->restored);
}

size_t plain_round_trip(const char *method, struct span bytes)
{
    struct trial trial = encode(method, bytes);
    size_t size = trial.stored.size;

    cr_assert(decode(&trial) && span_equal(buffer_span(&trial.restored), bytes),
              "%zu bytes do not come back", bytes.size);
    finish(&trial);
    return size;
}

void plain_expect(const char *method, struct span bytes, struct span expected)
{
    struct trial trial = encode(method, bytes);

    cr_assert_eq(plain_round_trip(method, bytes), expected.size);
    cr_assert(span_equal(buffer_span(&trial.stored), expected));
    finish(&trial);
}

void plain_text(struct buffer *out, uint64_t seed, size_t size)
{
    static const char *const words[] = {"NORTH", "SOUTH", "INVOICE", "CREDIT NOTE", "PAID", ""};
    size_t end = out->size + size;

    while (out->size < end) {
        const char *word = words[random_below(&seed, COUNT_OF(words))];

        buffer_printf(out, "%-16s%09u%12s\n", word, random_below(&seed, 5000), word);
    }
    out->size = end;
}

void plain_noise(struct buffer *out, uint64_t seed, size_t size, unsigned limit)
{
    for (size_t i = 0; i < size; i++)
        buffer_put_byte(out, (uint8_t)random_below(&seed, limit));
}

void plain_try_any_bytes(const char *method)
{
    static const unsigned limits[] = {1, 2, 11, 256};
    struct buffer bytes = {0};

    for (size_t size = 1; size < 300000; size += 1 + size / 2) {
        for (size_t i = 0; i < COUNT_OF(limits); i++) {
            buffer_clear(&bytes);
            plain_noise(&bytes, size, size, limits[i]);
            plain_round_trip(method, buffer_span(&bytes));
        }
    }
    buffer_free(&bytes);
}

void plain_try_damage(const char *method)
{
    struct buffer bytes = {0};
    uint64_t seed = 1;

    plain_text(&bytes, seed, 3000);
    struct trial trial = encode(method, buffer_span(&bytes));
    for (unsigned round = 0; round < 600; round++) {
        struct buffer *part = round % 2 && trial.model.size ? &trial.model : &trial.stored;
        uint8_t *byte = part->data + random_below(&seed, part->size);
        uint8_t change = 1 + random_below(&seed, 255);

        *byte ^= change;
        (void)decode(&trial);
        *byte ^= change;
    }
    cr_assert(decode(&trial));
    while (trial.stored.size-- > 0)
        cr_assert_not(decode(&trial), "a block cut to %zu bytes passes", trial.stored.size);
    finish(&trial);
    buffer_free(&bytes);
}
