/* The ways of writing numbers on which machines and compilers differ, and the evidence that
 * records give for each. */
#ifndef COBZ_CODEC_SURVEY_CONVENTIONS_H
#define COBZ_CODEC_SURVEY_CONVENTIONS_H

#include "codec/check/checklist.h"
#include "codec/io/options.h"

/* Readings whose costs differ by less than this many bits are a toss-up. */
#define TOSS_UP_BITS 8

enum convention {
    CONVENTION_COMP,
    CONVENTION_NATIVE, /* COMP-5 and floating point, which share a byte order */
    CONVENTION_NATIONAL,
    CONVENTION_OVERPUNCH,
    CONVENTION_PACKED_B,
    CONVENTIONS
};

#define MAX_CHOICES 4

/* The kinds of field that bear on a convention. */
enum value_class {
    VALUES_COMP,
    VALUES_COMP5,
    VALUES_FLOAT,
    VALUES_NATIONAL,
    VALUES_OVERPUNCHED,
    VALUES_PACKED,
    VALUE_CLASSES
};

/* Never changed once built, so threads share it. */
struct convention_plan {
    const struct walk_plan *walk;
    struct encoding choices[CONVENTIONS][MAX_CHOICES];
    bool is_open[CONVENTIONS][MAX_CHOICES]; /* the options allow it, and it is not the one taken */
    unsigned taken[CONVENTIONS];
    unsigned classes;  /* a bit for each that has fields and an open choice */
    uint8_t *class_of; /* for each item; VALUE_CLASSES for none */
    uint32_t *most;    /* for each item: the greatest count that it may hold, or 0 if it is none */
    uint32_t *next_field; /* for each field of the walk: the first from there on that has a class */
};

/* How one choice compares with the one taken, on the values that tell them apart. */
struct comparison {
    int64_t extra_cost;
    uint64_t values;
    uint64_t invalid;       /* under this choice */
    uint64_t invalid_taken; /* under the one taken */
    uint64_t first_record;  /* from 1, where the two give different values; or 0 */
    uint32_t first_item;
};

/* All zeros is none. */
struct convention_evidence {
    struct comparison comparisons[VALUE_CLASSES][MAX_CHOICES];
    uint64_t float_starts[2048 / 64]; /* a bit for each start of 11 bits, after the sign */
};

/* The survey's encoding has the choices that are taken. Call convention_plan_free in any case. */
bool convention_plan_build(struct convention_plan *plan, const struct checklist *list,
                           const struct options *options, cobz_error *error);
void convention_plan_free(struct convention_plan *plan);

/* Weighs the fields of the `classes` in a record that was just walked. Returns the classes in which
 * some value told two choices apart. */
unsigned conventions_weigh(const struct convention_plan *plan, const struct walk *walk,
                           unsigned classes, uint64_t record, struct convention_evidence *evidence);

/* The classes of which few values have told the choices apart. */
unsigned conventions_unshown(const struct convention_plan *plan,
                             const struct convention_evidence *evidence);

/* For records whose place in the file is not known. */
#define UNKNOWN_RECORDS ((uint64_t)1 << 62)

void convention_evidence_add(struct convention_evidence *sum,
                             const struct convention_evidence *more, uint64_t records_before);

/* The open choice that does best beside the one taken. */
struct rival {
    unsigned choice;
    int margin; /* bits by which it costs more; INT_MAX if there is none */
    uint64_t first_record;
    uint32_t first_item;
};

struct rival convention_rival(const struct convention_plan *plan,
                              const struct convention_evidence *evidence,
                              enum convention convention);

/* Makes a choice in `encoding`. */
void convention_choose(enum convention convention, unsigned choice, struct encoding *encoding);

/* Such as "little-endian". */
const char *convention_choice_name(const struct convention_plan *plan, enum convention convention,
                                   unsigned choice);

/* Appends the flags that state a choice. */
void convention_put_flags(enum convention convention, unsigned choice, struct buffer *text);

#endif
