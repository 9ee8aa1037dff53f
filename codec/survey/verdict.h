/* Whether a file fits the way it is read: it does, it is a toss-up, or it does not. Every job
 * reaches its verdict here, from the survey's sample and then from each record that it meets. */
#ifndef COBZ_CODEC_SURVEY_VERDICT_H
#define COBZ_CODEC_SURVEY_VERDICT_H

#include "codec/survey/survey.h"

/* It points into itself, so it must stay where it was opened. All zeros is closed, and says
 * nothing. */
struct verdict {
    const struct survey *survey;
    struct options options; /* borrows the strings of the job's */
    enum check_depth depth;
    struct monitor_plan plan;
    struct survey_notes notes;
    struct buffer cause;   /* the likely one, if most of the sample has faults */
    struct buffer picks;   /* copies of some, each after its size */
    struct buffer unknown; /* the same of records whose type is not known */
    struct buffer late;    /* and of those whose view the sample lacked */
    bool *was_sampled;     /* for each view */
    struct evidence evidence;
    uint64_t surveyed; /* records from the start that the search for types has seen */
    bool is_partial;   /* it does not see every record */

    struct survey recalled; /* in place of a stored one */
    bool lacks_rules;       /* the stored one has fewer record types than the records show */
};

/* Surveys an input as survey_input does, and judges the result. Without a copybook the verdict
 * stays closed. The options and the chunker must outlive it. Call verdict_close whether or not it
 * succeeds. */
bool verdict_survey(struct verdict *verdict, struct chunker *chunker, cobz_input *input,
                    struct buffer *head, const struct schema *schema, const struct options *options,
                    size_t read_ahead, enum check_depth depth, cobz_error *error);

/* The same for a survey that was made elsewhere, and the first records that it is used on. */
bool verdict_open_stored(struct verdict *verdict, const struct survey *stored,
                         const struct options *options, struct chunk chunk, enum check_depth depth,
                         cobz_error *error);
void verdict_close(struct verdict *verdict);

/* Adds what a monitor found in the records that come next in the file. */
void verdict_add(struct verdict *verdict, const struct monitor *monitor);

/* The evidence by which most records give no right values, or NULL. */
const struct evidence *verdict_misfit(const struct verdict *verdict);

/* Fails for that, with the likely cause, unless the options allow it. */
bool verdict_check_fit(const struct verdict *verdict, cobz_error *error);

/* How many records at each end were taken for data, but seem to be none. */
struct doubtful_ends {
    uint32_t leading;
    uint32_t trailing;
};

struct doubtful_ends verdict_doubtful_ends(const struct verdict *verdict);

/* Whether there are any at an end whose number of records nobody has stated. */
bool verdict_doubts_ends(const struct verdict *verdict);

/* Whether the reading has a header, a trailer or a prefix that nobody has stated. */
bool verdict_skips_bytes(const struct verdict *verdict);

/* Whether the records as a whole speak against the copybook, though each field may be valid. */
bool verdict_doubts_copybook(const struct verdict *verdict);

/* Fails for those three, and for any error that the monitors found. */
bool verdict_check_strictly(const struct verdict *verdict, cobz_error *error);

/* These two are for opening and learning. The first builds the plan anew, given some records from
 * the start of the file. The second notes that the views of the records have been seen. */
bool verdict_plan(struct verdict *verdict, const struct span *records, size_t count,
                  cobz_error *error);
bool verdict_mark_sampled(struct verdict *verdict, const struct span *records, size_t count,
                          cobz_error *error);

/* ---- verdict_learning.c ---- */

/* Lets `survey`, which is the verdict's, learn from a chunk that the monitor has just taken and
 * that is not added yet. If `*changed`, the plan is new: close the monitor, and take the chunk
 * again. */
bool verdict_learn(struct verdict *verdict, struct survey *survey, const struct monitor *monitor,
                   const struct layout *layout, struct chunk chunk, bool *changed,
                   cobz_error *error);

/* Appends a flag, after a blank, for each date that only the late records show. */
void verdict_put_late_dates(const struct verdict *verdict, struct buffer *flags);

/* Appends the rules that the records of unknown type call for, with the others of their areas, as
 * flags. False if none are found. */
bool verdict_put_late_types(const struct verdict *verdict, struct buffer *flags);

/* ---- verdict_report.c ---- */

/* What a job wants said, besides toss-ups and guesses. */
enum verdict_topic {
    SAY_FAULTS = 1,     /* of structure, and their likely cause */
    SAY_DATES = 2,      /* their order and century */
    SAY_LATE_DATES = 4, /* that only records after the sample show */
    SAY_NUMBERS = 8,    /* that many are invalid; for a job that does not count them itself */
};

/* Sends a warning for each thing to say, the likeliest hint first, and returns their number.
 * `messages` may be NULL, to count them at little cost. */
size_t verdict_report(const struct verdict *verdict, unsigned topics,
                      const struct messages *messages);

#endif
