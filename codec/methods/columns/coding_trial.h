/* A coding with what it costs on the sample. */
#ifndef COBZ_CODEC_METHODS_COLUMNS_CODING_TRIAL_H
#define COBZ_CODEC_METHODS_COLUMNS_CODING_TRIAL_H

#include "codec/methods/columns/coding_search.h"

struct coding_trial {
    struct coding coding;
    uint64_t plain_cost;
    uint64_t cost; /* with that of the plain bits */
};

/* Takes no account of the coding's context. Leaves the sample's symbols in the search. */
struct coding_trial trial_of(const struct coding_search *search, struct coding coding);

/* For the trial whose symbols are in the search. */
uint64_t trial_cost_in_context(const struct coding_search *search,
                               const struct coding_trial *trial);

const uint64_t *trial_bases(const struct coding_search *search, const struct coding *coding);

/* The cost, and a charge for the time that decoding takes. */
uint64_t trial_price(const struct coding_search *search, const struct coding_trial *trial);

/* False if remembering values by this key takes so long that no such coding can beat the trial. */
bool trial_affords_key(const struct coding_search *search, const struct coding_trial *trial,
                       const struct column *key);
bool trial_take_if_better(const struct coding_search *search, struct coding_trial trial,
                          struct coding_trial *best);

/* These replace `best` where they can lower its price: by another coding, by a context, or by a
 * factor of all the distances or the power of ten that saves most. */
void try_coding(const struct coding_search *search, struct coding coding,
                struct coding_trial *best);
void try_contexts(const struct coding_search *search, struct coding_trial *best);
void try_factors(const struct coding_search *search, struct coding_trial *best);

#endif
