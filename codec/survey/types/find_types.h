/* Finding the rules for record types, from the copybook and a sample of the records. */
#ifndef COBZ_CODEC_SURVEY_TYPES_FIND_TYPES_H
#define COBZ_CODEC_SURVEY_TYPES_FIND_TYPES_H

#include "codec/records/survey_result.h"

#define SHORT_CODE 3 /* bytes of a field that passes for a type by its place */

/* In the order of the file: from its start, stretches between, and its end. There may be none. */
struct sampled_records {
    const struct span *records;
    size_t count;
    bool starts_file; /* the first of them is the file's first */
    bool ends_file;
};

/* The three functions that search take a survey with its schema, encoding, framing and `padded`
 * set, and `views` allocated. They are false for want of memory. */

/* Fills `types` and `views` for the areas that have no rules, and `type_doubt`. With no records,
 * finds the rules that the copybook states by itself. */
bool find_record_types(struct survey *survey, const struct sampled_records *sample);

/* For records with nothing between them: finds the rules that lead from each to the next. The
 * sample starts with the file, and so with the framing's title. */
bool find_chained_types(struct survey *survey, struct chunk sample);

/* Keeps every rule, and adds those for the values and areas that later records show. Plans and
 * layouts that were built from the rules are stale once `*changed` is set. */
bool extend_record_types(struct survey *survey, const struct sampled_records *later, bool *changed);

/* Appends what the survey's `type_doubt` is about, as a clause with no hint and no full stop. */
void type_doubt_describe(const struct survey *survey, struct buffer *text);

/* Appends all the --when flags, quoted for a shell, that give the other view of a toss-up. Other
 * doubts have none. */
void type_doubt_put_flags(const struct survey *survey, struct buffer *text);

#endif
