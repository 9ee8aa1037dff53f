/* How well the bytes of a record suit a part of the copybook. */
#ifndef COBZ_CODEC_CHECK_FIT_H
#define COBZ_CODEC_CHECK_FIT_H

#include "codec/records/survey_result.h"

/* Scores records under a survey, which may still be in the making. */
struct scorer {
    const struct survey *survey;
    uint32_t *places;    /* for each item: where it lay in the record that was scored last */
    bool any_byte_order; /* it is not known yet, so a binary number may have either */
};

/* `places` is NULL for want of memory. */
struct scorer scorer_open(const struct survey *survey);
void scorer_close(struct scorer *scorer);

struct fit {
    int points;       /* bits of evidence for the item, or against it; undivided text scores 0 */
    unsigned numbers; /* fields that hold a valid decimal number */
    unsigned faults;  /* fields that hold what they cannot */
    unsigned bad_numbers; /* of those, the numbers, counts and indicators that give no value */
    unsigned packed;      /* numbers, */
    unsigned bad_packed;  /* and the bad ones among them */
    unsigned too_large;   /* binary numbers beyond their picture */

    /* Of one record; fit_add leaves these out. */
    unsigned work;      /* the fields that were judged, in all views */
    uint32_t first_bad; /* the item of the first bad number */
    uint32_t
        moved; /* the first number that has a value, but seems to lie elsewhere, or ROOT_ITEM */
    /* A run of blanks inside a text, as where it takes in the next field, and no later field that
     * starts in its place, after a blank. */
    bool has_gap;
    size_t end; /* of the fields, by the record's type and counts */
};

static inline void fit_add(struct fit *sum, struct fit more)
{
    sum->points += more.points;
    sum->numbers += more.numbers;
    sum->faults += more.faults;
    sum->bad_numbers += more.bad_numbers;
    sum->packed += more.packed;
    sum->bad_packed += more.bad_packed;
    sum->too_large += more.too_large;
}

/* Real records have a bad number now and then, and one that is read wrongly has many. */
#define NUMBERS_FOR_ONE_BAD 16

static inline bool fit_fails(struct fit fit)
{
    return fit.bad_numbers * NUMBERS_FOR_ONE_BAD > fit.numbers;
}

/* As a title or a trailer does, and unlike a record that is merely damaged. */
static inline bool fit_is_no_record(struct fit fit)
{
    return fit.faults > 0 && fit.points < 0 && fit.numbers <= fit.faults / 2;
}

/* The same, or what fails only by its binary numbers, which any bytes can be. */
static inline bool fit_is_foreign(struct fit fit)
{
    return fit_is_no_record(fit) || (fit.numbers == 0 && fit.too_large > 0 && fit.points < 0);
}

/* Judges the first few dozen fields of a view. An area inside it counts as the view that its rules
 * give, or else as its best one. */
struct fit fit_view(const struct scorer *scorer, uint32_t view, struct span record);

/* The same, for a caller to whom all views with a fault are alike. */
struct fit fit_view_until_fault(const struct scorer *scorer, uint32_t view, struct span record);

/* The same for the first few hundred fields of the whole copybook. */
struct fit fit_record(const struct scorer *scorer, struct span record);

/* How often an item occurs in a record whose earlier items have their `places` set. A count that is
 * no number, or too large, gives the greatest and sets `*wrong`. */
uint32_t occurrences_in(const struct scorer *scorer, const struct item *item, struct span record,
                        bool *wrong);

/* The bytes that are neither blanks nor low-values. */
size_t count_non_blank(enum family family, struct span bytes);

/* The bytes of the longest view of an area. */
size_t area_size(const struct schema *schema, uint32_t area);

/* The first area that ends the record in views of different sizes, or NO_ITEM. */
uint32_t area_that_varies(const struct schema *schema);

/* Whether the copybook has a table of varying size, or ends in views of different sizes. */
static inline bool lengths_may_vary(const struct schema *schema)
{
    return schema->items[ROOT_ITEM].is_variable || area_that_varies(schema) != NO_ITEM;
}

#endif
