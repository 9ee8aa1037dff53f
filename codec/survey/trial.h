/* Trying framings on the first records of a file that has a copybook. */
#ifndef COBZ_CODEC_TRIAL_H
#define COBZ_CODEC_TRIAL_H

#include "codec/survey/fit.h"

#define LONGEST_PLAIN_PERIOD 2048 /* looked for whatever the copybook says */

/* How the first records fare under one framing. */
struct trial {
    struct framing framing;
    unsigned records;
    unsigned bad; /* records with a fault, or cut short by the end of the file */
    struct fit fit;
};

struct trial try_framing(const struct inquiry *inquiry, struct framing framing);

/* Whether few of its records are bad. */
bool trial_is_sound(const struct trial *trial);

bool trial_scores_higher(const struct trial *a, const struct trial *b);

/* Whether a fixed length is so plainly right that no other need be tried. */
bool trial_is_beyond_doubt(const struct inquiry *inquiry, const struct trial *trial);

/* Whether the copybook has a table of varying size, or ends in views of different sizes. */
bool lengths_may_vary(const struct schema *schema);

/* Gives the inquiry the layout that FRAMING_COMPUTED needs. False for want of memory. */
bool prepare_computed(struct inquiry *inquiry);

/* The best of `framing`, which is fixed, other fixed lengths and, if `kind` allows, computed ones.
 */
struct trial try_unmarked(struct inquiry *inquiry, enum framing_kind kind, struct framing framing);

#endif
