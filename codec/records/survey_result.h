/* How a record file is to be read: the result of a survey, and its stored form. */
#ifndef COBZ_CODEC_RECORDS_SURVEY_RESULT_H
#define COBZ_CODEC_RECORDS_SURVEY_RESULT_H

#include "codec/records/framing.h"
#include "schema/date.h"
#include "schema/record_types.h"

#define NO_RULE SIZE_MAX

enum type_doubt_kind {
    TYPE_DOUBT_NONE,
    TYPE_DOUBT_TOSS_UP,  /* the records of rule `rule` fit `other` as well as `taken` */
    TYPE_DOUBT_UNTOLD,   /* some records fit only `taken`, some only `other`, and no field tells */
    TYPE_DOUBT_OUTDATED, /* `field` sets apart records that come near `other`, but do not fit it */
};

/* The first thing that the search for record types had to leave open. */
struct type_doubt {
    enum type_doubt_kind kind;
    size_t rule;         /* its tests give the fields and values */
    size_t swapped_rule; /* has `other`, and would get `taken` in exchange; or NO_RULE */
    uint32_t taken;
    uint32_t other;
    uint32_t field;
};

struct survey {
    const struct schema *schema; /* NULL without a copybook; borrowed, unless it is `own_schema` */
    struct schema *own_schema;   /* or NULL; survey_free frees it */
    struct encoding encoding;
    struct framing framing;
    struct record_types types;
    struct date_format *dates;    /* for each item; a group's stands for all its fields */
    bool settled;                 /* all records were checked, and nothing was left open */
    bool dates_are_open;          /* but for the order or the century of dates */
    struct type_doubt type_doubt; /* not stored */

    /* For layout_build alone, and not stored. */
    uint32_t *views; /* for the first item of each area: the view to take where no rule applies */
    bool padded;     /* records have the framing's length, whatever their type and counts */
};

void survey_free(struct survey *survey);

/* The part of a survey that only makes sense with the schema: conventions, record types and dates.
 * survey_read takes a survey that has its schema, encoding and framing set. If that schema is for
 * another compiler than the stored one, the survey gets one of its own, with the same items. */
void survey_write(const struct survey *survey, struct buffer *out);
bool survey_read(struct survey *survey, struct span stored, cobz_error *error);

/* What the header of a stream says about reading its records. */
struct stored_reading {
    const struct framing *framing;
    const char *encoding;
    struct span copybook; /* empty if there was none */
    struct span survey;
};

/* `parsed` is the schema of that copybook, which the survey may borrow, or NULL to have it parsed.
 * Call survey_free whether or not it succeeds. */
bool survey_reopen(struct survey *survey, const struct stored_reading *stored,
                   const struct schema *parsed, cobz_error *error);

void stored_date_write(struct date_format format, struct buffer *out);
struct date_format stored_date_read(struct byte_reader *in); /* faults show in `in` */

#endif
