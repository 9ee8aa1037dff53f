/* Checks records against a reading as a job meets them, and gathers what speaks against it. It
 * looks at the structure and the text of every record, and at the values of some. */
#ifndef COBZ_CODEC_SURVEY_MONITOR_H
#define COBZ_CODEC_SURVEY_MONITOR_H

#include "codec/check/checker.h"
#include "codec/check/fit.h"
#include "codec/records/chunk_records.h"
#include "codec/survey/code_page.h"
#include "codec/survey/conventions.h"
#include "codec/survey/structure_cache.h"

#define AREAS_WATCHED 8
#define LONGEST_END 8 /* records in a header or a trailer */

/* About some records in a row, which it counts from 1. All zeros is none. */
struct evidence {
    uint64_t records;
    struct fault_count faults[FAULT_KINDS];
    uint32_t first_length; /* of the first record with a wrong one, or with surplus bytes */

    /* Of the records whose values were looked at. */
    uint64_t fitted;
    uint64_t troubled;           /* with a bad number, or a fault of structure */
    uint64_t gapped;             /* with a run of blanks inside a text */
    struct fault_count failing;  /* by fit_fails */
    struct fault_count moved;    /* with a number that has a value, but seems to lie elsewhere */
    struct fault_count foreign;  /* whose text is of the other family of encodings */
    struct fault_count viewless; /* that fit none of the views that no rule chooses among */
    struct fault_count strange;  /* that fit another view than the one that is taken for all */

    /* At the ends of the file, what cannot be a record. */
    uint32_t leading;
    uint32_t trailing;
    uint32_t trailing_blanks; /* of those, the empty lines */

    struct convention_evidence conventions;
    struct page_evidence page;
};

void evidence_add(struct evidence *sum, const struct evidence *more);

/* Never changed once built, so threads share it. It must stay where it was built. */
struct monitor_plan {
    struct checklist list;
    struct convention_plan conventions;
    uint32_t areas[AREAS_WATCHED]; /* whose views no rule chooses among */
    size_t area_count;
    bool is_display_only;
    bool
        is_foreign[256]; /* bytes of the other family; none unless the records are all characters */
    struct structure_key key;
    /* Short fields before those areas that have shown one value. Another may be a new record type.
     */
    struct structure_key codes;
    uint64_t usual_codes[MAX_KEY_WORDS];
    const bool *was_sampled; /* for each view; NULL if records of the others are not wanted */

    struct classifier classifier; /* for the bytes that are signs of a code page */
    uint8_t *text; /* its mask, laid out as the checklist's; NULL if none are sought */
    uint8_t *zeros;
    uint32_t *field_at;
};

/* `records` are some from the start of the file. Call monitor_plan_free in any case. */
bool monitor_plan_build(struct monitor_plan *plan, const struct survey *survey,
                        const struct options *options, enum check_depth depth,
                        const struct span *records, size_t count, cobz_error *error);
void monitor_plan_free(struct monitor_plan *plan);

/* A thread needs one of its own. All zeros is closed. */
struct monitor {
    const struct monitor_plan *plan;
    struct checker checker;
    struct scorer scorer;
    struct chunk_records list;
    struct structure_cache *structures; /* NULL if each record must be walked */

    /* Since monitor_start. */
    struct evidence evidence;
    struct buffer unknown; /* copies of some records of unknown types, each after its size */
    struct buffer late;    /* the same of views that were not sampled */
    unsigned untold;       /* the classes of values that have not yet shown their convention */
    unsigned signs_left;   /* before the text is left alone */
    unsigned codes_left;   /* records with a new code whose values are yet looked at */
    bool has_no_signs;     /* in the records at hand */
};

/* `validation` may be NULL. Does nothing if the monitor is open for this plan. */
bool monitor_open(struct monitor *monitor, const struct monitor_plan *plan,
                  const struct validation *validation, cobz_error *error);
void monitor_close(struct monitor *monitor);

void monitor_start(struct monitor *monitor);

/* Each of these adds to the evidence. `ends` says which ends of the file the records have, as a sum
 * of enum record_position. They fail only for want of memory. */
bool monitor_take_list(struct monitor *monitor, const struct chunk_records *list, unsigned ends,
                       cobz_error *error);
bool monitor_take_chunk(struct monitor *monitor, const struct layout *layout, struct chunk chunk,
                        unsigned ends, cobz_error *error);

/* Look at a record of the sample: with its values if `is_fitted`, or at its text alone. */
void monitor_take_pick(struct monitor *monitor, struct span record, unsigned position,
                       bool is_fitted);
void monitor_take_text(struct monitor *monitor, struct span record);

/* ---- monitor_ends.c ---- */

/* Notes what cannot be a record at those ends of the file that the list has. */
void monitor_take_ends(struct monitor *monitor, const struct chunk_records *list, unsigned ends);

#endif
