/* Naming the likely cause when a file does not fit its copybook. */
#ifndef COBZ_CODEC_SURVEY_DIAGNOSIS_H
#define COBZ_CODEC_SURVEY_DIAGNOSIS_H

#include "codec/survey/survey.h"

/* A reading, with what the search made of it. */
struct diagnosis {
    const struct survey *survey;
    const struct schema *schema; /* the copybook as written */
    const struct options *options;
    const struct file_sample *sample;
    const struct survey_notes *notes;
    struct buffer *cause;
};

static inline bool most_are_troubled(const struct evidence *evidence)
{
    return evidence->fitted > 0 && evidence->troubled * 2 >= evidence->fitted;
}

/* If most records have a fault, appends one line on the cause and the way out. Costs next to
 * nothing on a file that fits. */
void diagnose(const struct diagnosis *job);

/* The sum of the fits of the picks. `*troubled` counts those with a bad number. */
struct fit fit_of_picks(const struct survey *survey, const struct survey_notes *notes,
                        size_t *troubled);

/* Surveys other bytes, or the same with other options, and returns how they fit. `*other` is to be
 * freed; it has no schema if the survey failed. */
struct second_survey {
    struct survey survey;
    struct fit fit;
    size_t records;
    bool fits;
    bool skips_bytes; /* by a guess, which is no hint to be followed blindly */
};

struct second_survey survey_again(const struct diagnosis *job, const struct options *options,
                                  struct span bytes);

/* Each appends its cause and returns true, if that explains the misfit. */

/* ---- cause_transfer.c ---- */

bool blame_wrapping(const struct diagnosis *job);
bool blame_transfer(const struct diagnosis *job);
bool blame_lossy_transfer(const struct diagnosis *job);

/* ---- cause_sizes.c: another length of the records, another place of the fields, or both. ---- */

bool blame_sizes(const struct diagnosis *job);

/* For records of one length that is not the copybook's, though no field fails: whether the
 * difference lies among the fields, and not in the padding after them. */
bool blame_padding(const struct diagnosis *job);

/* The item that is earliest in the record of those that fail first in a pick; or NO_ITEM. */
uint32_t first_item_to_fail(const struct diagnosis *job);

#endif
