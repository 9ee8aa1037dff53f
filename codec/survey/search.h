/* The search for where records and their fields lie. Every candidate is scored on the same bytes,
 * by one measure, and the cheapest is taken. */
#ifndef COBZ_CODEC_SURVEY_SEARCH_H
#define COBZ_CODEC_SURVEY_SEARCH_H

#include "codec/check/cost.h"
#include "codec/check/fit.h"
#include "codec/survey/sample.h"
#include "codec/survey/stated.h"

/* The bits that it takes to state a reading. The copybook as written, and the ways of z/OS, have a
 * head start. */
enum prior {
    PRIOR_LINES = 0,
    PRIOR_FIXED = 1,
    PRIOR_PC_COMPILER = 2, /* in ASCII */
    PRIOR_BLANK_PADDING = 2,
    PRIOR_DESCRIPTORS = 4,
    PRIOR_COMPUTED = 6,
    PRIOR_OTHER_ROW = 12, /* of the table of framings */
    PRIOR_OTHER_COMPILER = 14,
    PRIOR_FORM = 12,
    PRIOR_OTHER_LENGTH = 16,
    PRIOR_LENGTH_FIELD = 20,
    PRIOR_REMAINDER = 24, /* the file does not end with a record */
    PRIOR_HEADER = 32,
};

#define LONGEST_PLAIN_PERIOD 2048 /* looked for whatever the copybook says */

/* How the records at the start of the file fare under a candidate. */
struct score {
    int64_t cost;
    unsigned framed;
    unsigned records; /* of those, the ones that were fitted or are stray; the rest is about them */
    unsigned faulty;  /* with any fault */
    unsigned failing; /* by fit_fails, or stray */
    unsigned strays;  /* bytes that the framing could make no record of */
    unsigned shorts;  /* that end before their fields do */
    size_t unexplained; /* bytes in no field that are not blank */
    struct fit fit;
    bool ends_evenly;
    uint64_t digest; /* the same for two readings that seem to give the same values */
};

struct candidate {
    struct framing framing;
    const struct schema *schema;
    struct score score; /* `cost` is INT64_MAX for no candidate */
};

struct search {
    struct survey *survey;   /* has the schema, the encoding and the rules in use */
    struct options *options; /* the search states there what its result relies on */
    struct file_sample *sample;
    const struct schema *given; /* the copybook, for the compiler that is stated */
    bool is_display_only;       /* it has nothing but characters */

    struct stated_framing stated;
    struct framing plain; /* fixed records as long as the schema, after any byte order mark */
    bool plain_explains_all;
    bool starts_as_text;
    int schema_prior;
    struct scorer scorer;
    struct byte_model model; /* built when it is first needed */
    const struct schema *modelled;
    struct layout *layout; /* for FRAMING_COMPUTED */
    size_t window;         /* the bytes that are scored */
    struct candidate best;
    struct candidate second; /* the best that gives other values */

    struct buffer variants; /* pointers to the schemas of other compilers */
    struct chunk_records list;
    bool failed; /* for want of memory */
};

/* ---- score.c ---- */

/* Scores what follows with this schema, which may be NULL. */
void search_use_schema(struct search *search, const struct schema *schema, int prior);

/* Scores the records that start after `from`, which is the start of one or 0. */
struct score search_score(struct search *search, const struct framing *framing, size_t from);

/* Scores a framing, unless the options rule it out, and keeps it if it is among the best two. */
struct score search_offer(struct search *search, const struct framing *framing, int prior);

/* The same for one that is unusual, and so is dropped unless the copybook fits it. */
struct score search_offer_if_fit(struct search *search, const struct framing *framing, int prior);

void search_keep(struct search *search, const struct candidate *candidate);

#define RECORDS_FOR_ONE_FAULTY ((size_t)4)

static inline bool score_is_sound(const struct score *score)
{
    return score->records > 0 && score->faulty * RECORDS_FOR_ONE_FAULTY <= score->records;
}

/* Whether the copybook accounts for the records, and they for the file. For the first, text may
 * hold any bytes. */
bool score_explains_all(const struct score *score, const struct framing *framing);
bool score_is_exact(const struct score *score, const struct framing *framing);

/* The first records under a framing. They last until the next call, or the next score. */
const struct chunk_records *search_list(struct search *search, const struct framing *framing,
                                        size_t count);

/* ---- marked_framings.c: those with a length before each record. ---- */

void offer_descriptors(struct search *search);
void offer_other_rows(struct search *search);
void offer_length_fields(struct search *search);
void offer_headers_before_marks(struct search *search);

/* ---- lines.c ---- */

/* Whether the file has few control bytes at its start, and some way on. Among many, a line end may
 * be any binary number.
 */
bool starts_as_text(const struct search *search);

/* Offers lines of the plain length or any other, and those of `length` bytes with their ends. */
void offer_lines(struct search *search);
void offer_lines_of(struct search *search, size_t length);

/* Sets `padded`, and the framing's length to that of nearly all records or else to the greatest. */
void measure_records(const struct search *search, struct framing *framing, bool *padded,
                     const struct span *records, size_t count);

/* From the sample's lines that have UTF-8: the bits by which its columns likelier count characters
 * than bytes. */
int evidence_for_characters(struct search *search);

/* ---- fixed_lengths.c ---- */

void offer_fixed(struct search *search);
void offer_other_lengths(struct search *search);

/* Replaces the best candidate if each of its records is several. */
void split_multiples(struct search *search);

/* Where the numbers of the best candidate are valid and its text is not, the length of a part of
 * its records at which the bytes repeat just as well; or 0. */
size_t length_within_records(const struct search *search);

/* ---- file_header.c ---- */

/* Offers fixed records of this length after a header. */
void offer_header_before_fixed(struct search *search, size_t length);

/* Gives a framing that has a header the trailer that the file shows, if any. */
void find_trailer(struct search *search, struct framing *framing);

/* ---- computed_length.c ---- */

/* Finds the rules that lead from record to record, and builds the search's layout. */
bool prepare_computed(struct search *search);

/* If it wins, the survey keeps those rules. */
void offer_computed(struct search *search);

/* ---- compilers.c ---- */

/* Calls `offer` with the schema of each other compiler that the options allow. */
void offer_other_compilers(struct search *search, void (*offer)(struct search *));

/* The same with null indicators in the places that the best candidate's records show. */
void offer_null_indicators(struct search *search, void (*offer)(struct search *));

/* ---- search.c ---- */

/* Sets the survey's family, framing and schema. Start the search with its first five members, and
 * zeros. It fails for a wrong option, or for want of memory. Call search_free in any case. */
bool search_run(struct search *search, cobz_error *error);
void search_free(struct search *search);

/* Whether the best candidate leaves no doubt, so that no unusual one need be scored. */
bool search_is_convinced(const struct search *search);

/* Whether line ends or descriptors show the records, however badly the copybook fits them. */
bool search_has_sure_marks(const struct search *search);

/* Starts the record types afresh, with the user's rules in the encoding as it now stands. */
bool search_reset_types(struct search *search, cobz_error *error);

#endif
