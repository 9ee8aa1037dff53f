/* The search for the record types of one area. */
#ifndef COBZ_CODEC_SURVEY_TYPES_TYPE_SEARCH_H
#define COBZ_CODEC_SURVEY_TYPES_TYPE_SEARCH_H

#include "codec/check/fit.h"
#include "codec/survey/types/find_types.h"
#include "codec/survey/types/stated_types.h"

#define MAX_VIEWS 128
#define MAX_CANDIDATES 48
#define MAX_SUBSAMPLE 512
#define ROWS 48    /* records that are tried against every view */
#define EXAMPLES 4 /* records that decide the view of one value */

#define LEAST_MARGIN 4 /* in points; less than this comes by chance, from a blank or two */

struct type_search {
    struct survey *survey;
    const struct item *items;
    const struct sampled_records *sample;
    struct type_rule
        shared; /* the tests that the whole sample passes; every rule starts with them */
    struct span subsample[MAX_SUBSAMPLE]; /* from all over the sample, and of each type found */
    size_t subsample_count;
    size_t scans; /* of the whole sample, in search of rare types */
    struct scorer scorer;
    bool failed; /* for want of memory */

    uint32_t area;
    uint32_t views[MAX_VIEWS];
    size_t view_count;
    size_t divided_count; /* of the views that are not plain */
    uint32_t candidates[MAX_CANDIDATES];
    size_t candidate_count;

    struct span rows[ROWS];
    size_t row_count;
    struct fit fits[ROWS][MAX_VIEWS]; /* this and the next are set by search_fit_rows */
    size_t usual;                     /* the place in `views` of the one that fits the rows best */

    struct type_table table;
    struct span examples[MAX_TYPE_VALUES][EXAMPLES];
    size_t counts[MAX_TYPE_VALUES];
};

/* ---- type_search.c ---- */

/* Call search_close whether or not it succeeds. That is false if the search lacked memory. */
bool search_open(struct type_search *search, struct survey *survey,
                 const struct sampled_records *sample);
bool search_close(struct type_search *search);

/* Whether the record has the views that hold the area. */
bool search_has_area(const struct type_search *search, struct span record);

/* A view that is one run of text fits anything, and so shows nothing. */
bool view_is_plain(const struct item *items, uint32_t view);

/* The place in `views` of the one with most points in `fits`. */
size_t search_best_view(const struct type_search *search, const struct fit *fits, bool allow_plain);

void search_choose_rows(struct type_search *search);
void search_fit_rows(struct type_search *search);

/* How many rows have a fault in the view at this place in `views`. */
size_t search_faulty_rows(const struct type_search *search, size_t view);

/* Starts the table for a field, with the values that the copybook lists. */
void search_state_table(struct type_search *search, uint32_t field);

/* The record's value of the table's field, or NULL if the table is full. */
struct type_value *search_value_in(struct type_search *search, struct span record);

/* Numbers the rows by their value of the field, from 0, and returns how many values there are. */
size_t search_group_rows(const struct type_search *search, uint32_t field, uint8_t groups[ROWS]);

/* Counts the table's values in the whole sample, and keeps examples of each. Gives up, and is
 * false, once there are more than `most` values. */
bool search_collect_examples(struct type_search *search, size_t most);

static inline size_t search_example_count(const struct type_search *search, size_t value)
{
    return min_size(search->counts[value], EXAMPLES);
}

/* The shared tests, then one for this value of the table. */
struct type_rule search_rule_for(const struct type_search *search, const struct type_value *value);

/* Returns the rule's number. */
size_t search_add_rule(struct type_search *search, const struct type_rule *rule);

/* ---- type_fit.c ---- */

/* As fit_view and fit_view_until_fault, but right-justified numbers are no fault. That suits the
 * choice of a value's view; in the search for a type field, chance would give too many of them. */
struct fit search_fit(const struct type_search *search, uint32_t view, struct span record);
struct fit search_fit_until_fault(const struct type_search *search, uint32_t view,
                                  struct span record);

static inline bool family_is_digit(enum family family, uint8_t byte)
{
    return (uint8_t)(byte - family_zero(family)) <= 9;
}

/* ---- candidate_fields.c ---- */

/* Lists the views of the area and the fields that may tell them apart. */
void search_start(struct type_search *search, uint32_t area);

/* The signs that the copybook gives of a type field: level 88 entries, and a word such as TYPE. */
int type_field_signs(const struct item *field);

/* Whether the field starts the record, or comes right before the area. */
bool stands_before_area(const struct type_search *search, uint32_t field);

/* The most values that a type field is believed to have. */
size_t most_type_values(const struct type_search *search, uint32_t field);

/* ---- Each of these gives the field that tells the views apart, or NO_ITEM. All but the first need
 * the rows fitted. ---- */

uint32_t field_stated_by_copybook(struct type_search *search); /* type_field.c */
uint32_t field_found_by_fit(struct type_search *search);
uint32_t field_of_single_type(struct type_search *search);
uint32_t field_marking_ends(struct type_search *search);          /* end_records.c */
uint32_t field_marking_rare_types(struct type_search *search);    /* rare_types.c */
uint32_t field_dividing_mixed_rows(struct type_search *search);   /* mixed_rows.c */
uint32_t field_marking_outdated_view(struct type_search *search); /* outdated_views.c */

/* ---- mixed_rows.c ---- */

/* Whether a record that fits one view as `own` is evidently of another, which it fits as `other`.
 */
bool fits_clearly_better(struct fit other, struct fit own);

/* Whether some view fits the record clearly better than this one. */
bool fits_other_view(const struct type_search *search, uint32_t view, struct span record);

/* Notes as the survey's doubt that the fitted rows are of several views, if they evidently are. */
void note_mixed_rows(struct type_search *search);

/* ---- value_views.c ---- */

/* `index` is a value's place in the table. */
struct fit fit_examples(const struct type_search *search, size_t index, uint32_t view);

/* Such records fit any view of text, and so show none. */
bool examples_are_blank(const struct type_search *search, size_t index);

/* Whether some value has the view; with `by_listed`, one that the copybook lists. */
bool view_is_claimed(const struct type_search *search, uint32_t view, bool by_listed);

/* Gives views to the values of the table, whose examples are collected. */
void assign_views(struct type_search *search);

/* Notes the first toss-up among the values, once their rules are added. */
void note_toss_up(struct type_search *search);

/* ---- value_shapes.c: values are places in the table, and have examples ---- */

/* Whether the view has fields enough to be a type of record. */
bool is_record_view(const struct type_search *search, uint32_t view);

/* Whether the records of one value have digits where those of the other have none. */
bool differ_in_shape(const struct type_search *search, size_t one, size_t other);

/* Whether one has digits where the other has text, in several fields of the view. */
bool differ_in_layout(const struct type_search *search, size_t one, size_t other, uint32_t view);

/* The view of another value, if this one's records suit it, and differ from the other's only by
 * blank fields or by the contents of one field. Else NO_ITEM. */
uint32_t view_of_like_value(const struct type_search *search, size_t value);

/* The bytes of data in all the examples that lie in fillers, after the view, or in a plain one. */
size_t bytes_left_out(const struct type_search *search, size_t value, uint32_t view);
bool is_mostly_left_out(const struct type_search *search, size_t value, uint32_t view);

/* ---- spare_views.c ---- */

/* Whether the value is one letter, the first of the view's name. */
bool is_initial_of(const struct type_search *search, size_t value, uint32_t view);

/* Gives a view that has no value to one that seems misplaced, or notes the doubt. */
void assign_spare_views(struct type_search *search);

/* ---- outdated_views.c ---- */

/* Notes as the survey's doubt that the value may be meant for this view, unless that is NO_ITEM. */
void note_outdated_view(struct type_search *search, size_t value, uint32_t view);

/* Moves a value that shares its view to one that has none, if its records are evidently meant for
 * that one, though they do not fit it. */
void assign_outdated_view(struct type_search *search);

/* ---- end_records.c ---- */

/* The row that is the file's first or last record, or ROWS if none is. */
size_t search_end_row(const struct type_search *search, enum file_end end);

/* Of the views that the record fits: the first that is named for the file's start, or the last that
 * is named for its end. NO_ITEM if there is none. */
uint32_t view_named_for_end(const struct type_search *search, enum file_end end,
                            struct span record);

/* Gives a value that only the first or the last record has the view that is named for that end. */
void assign_end_views(struct type_search *search);

/* ---- position_rules.c and text_or_number.c ---- */

/* Both add the area's rules, if the fitted rows show this kind of them. */
bool add_position_rules(struct type_search *search);
bool add_text_or_number_rules(struct type_search *search);

/* For an area with rules by position alone: adds `other:` if that is missing, and with `extends`
 * a `last:` that the sample shows. */
void complete_position_rules(struct type_search *search, bool extends);

#endif
