/* Each place of the text is described by the bytes that a sample of rows has there, and a field
 * ends where one place is unlike the next. */
#include "codec/methods/columns/subfields.h"

#include "codec/cells/notation.h"

#define SAMPLE_ROWS 255
#define GROUP 16 /* places that are counted at once */
#define CHANCE 8 /* rows; counts that differ by no more say nothing */

/* A rule may fail in one row of so many, since a field may be empty or hold a stray value. */
#define EXCEPTION_SHARE 8

/* Blanks and digits also read as packed digits. A place with this share of them is text. */
#define TEXT_PERCENT 75

/* Two fields meet where this share of the rows that could change to or from a blank do so. Text
 * has blanks between its words too, so its start must show more than the end of a number. */
#define TEXT_START_PERCENT 75
#define NUMBER_END_PERCENT 50

/* How many rows of the sample have such a byte at a place. */
struct byte_counts {
    uint8_t blanks;
    uint8_t digits;
    uint8_t pairs;       /* of packed digits */
    uint8_t signs;       /* the last byte of a packed number */
    uint8_t changes;     /* it is not that of the row before */
    uint8_t packed_size; /* of a number that starts here, or 0 */
};

struct text_profile {
    struct byte_counts *places;
    size_t size;
    unsigned rows;
};

/* For up to GROUP places from the start of the cells. */
static void count_places(struct cells cells, unsigned rows, enum family family,
                         struct byte_counts *places, size_t count)
{
    typedef uint8_t group __attribute__((vector_size(GROUP), aligned(1), may_alias));
    group blanks = {0};
    group digits = {0};
    group pairs = {0};
    group signs = {0};
    group changes = {0};

    /* A comparison gives -1 where it holds. */
    for (uint32_t i = 0; i < rows; i++) {
        size_t row = (uint64_t)i * (cells.count - 1) / rows;
        group bytes = *(const group *)cell_at(cells, row + 1);
        group low = bytes & 15;
        group starts_with_digit = (group)(bytes < 0xA0);

        blanks -= (group)(bytes == family_blank(family));
        digits -= (group)(bytes - family_zero(family) <= 9);
        pairs -= starts_with_digit & (group)(low <= 9);
        signs -= starts_with_digit & (group)((low >= 0xC) & (low != 0xE));
        changes -= (group)(bytes != *(const group *)cell_at(cells, row));
    }
    for (size_t i = 0; i < count; i++)
        places[i] = (struct byte_counts){.blanks = blanks[i],
                                         .digits = digits[i],
                                         .pairs = pairs[i],
                                         .signs = signs[i],
                                         .changes = changes[i]};
}

static bool is_nearly_all(unsigned part, unsigned whole)
{
    return part + whole / EXCEPTION_SHARE >= whole;
}

/* Text, too, can look like packed digits, but seldom like a sign in every row. */
static void find_packed(const struct text_profile *profile)
{
    struct byte_counts *places = profile->places;

    for (size_t end = 1; end <= profile->size; end++) {
        size_t start = end - 1;

        if (!is_nearly_all(places[start].signs, profile->rows))
            continue;
        while (start > 0 && end - start < NOTATION_MAX_PACKED &&
               is_nearly_all(places[start - 1].pairs, profile->rows) &&
               places[start - 1].blanks + places[start - 1].digits <
                   profile->rows * TEXT_PERCENT / 100)
            start--;
        if (end - start > 1)
            places[start].packed_size = (uint8_t)(end - start);
    }
}

static bool is_blank(struct byte_counts place, unsigned rows)
{
    return place.blanks == rows;
}

static bool is_numeric(struct byte_counts place, unsigned rows)
{
    return place.digits > 0 && is_nearly_all(place.digits, rows - place.blanks);
}

/* `last` is the nearest place before these two that is not always blank. */
static bool starts_field(struct byte_counts last, struct byte_counts before,
                         struct byte_counts place, unsigned rows)
{
    bool numeric = is_numeric(place, rows);
    bool blank = is_blank(place, rows);

    /* Text ends raggedly, and a number ends at one place. */
    if (is_numeric(before, rows) &&
        place.blanks > before.blanks + (rows - before.blanks) * NUMBER_END_PERCENT / 100)
        return true;
    if (blank)
        return false;
    if (!is_blank(last, rows) && numeric != is_numeric(last, rows))
        return true;
    /* Text starts at one place, and a number raggedly. */
    if (!numeric &&
        before.blanks > place.blanks + (rows - place.blanks) * TEXT_START_PERCENT / 100 + CHANCE)
        return true;
    /* The high digits of a number change less often than the low ones of the number before. */
    return place.blanks <= before.blanks && place.changes * 2 + CHANCE < before.changes;
}

static size_t end_of_field(const struct text_profile *profile, size_t start)
{
    const struct byte_counts *places = profile->places;
    struct byte_counts last = places[start];
    size_t end = start + 1;

    if (last.packed_size)
        return start + last.packed_size;
    for (; end < profile->size && !places[end].packed_size &&
           !starts_field(last, places[end - 1], places[end], profile->rows);
         end++)
        last = is_blank(places[end], profile->rows) ? last : places[end];
    return end;
}

void subfields_find(const struct layout_field *field, struct cells cells, enum family family,
                    struct buffer *memory, struct buffer *fields)
{
    struct text_profile profile = {buffer_renew(memory, cells.size * sizeof(struct byte_counts)),
                                   cells.size, (unsigned)min_size(cells.count - 1, SAMPLE_ROWS)};

    if (!profile.places) {
        fields->failed = true;
        return;
    }
    for (size_t at = 0; at < cells.size; at += GROUP)
        count_places((struct cells){cells.data + at, cells.offsets, cells.count, GROUP},
                     profile.rows, family, profile.places + at, min_size(GROUP, cells.size - at));
    find_packed(&profile);
    for (size_t start = 0, end; start < cells.size; start = end) {
        end = end_of_field(&profile, start);

        struct layout_field part = {
            .offset = field->offset + (uint32_t)start,
            .type = {.size = (uint32_t)(end - start),
                     .kind = profile.places[start].packed_size ? FIELD_PACKED : FIELD_TEXT}};
        buffer_put(fields, &part, sizeof part);
    }
}
