/* Compresses the sample with each method, so that every size is measured and none is estimated. */
#include "codec/jobs/analyze/analysis.h"
#include "codec/jobs/compress.h"
#include "codec/jobs/context.h"
#include "codec/jobs/method_traits.h"
#include "codec/jobs/result.h"
#include "codec/jobs/summary.h"

#include <stdlib.h>

/* Too slow to be recommended for every day. */
#define STORAGE_METHOD "mix"

/* The default method is quicker to query, which is worth one part in so many of the room. */
#define DEFAULT_METHOD_MARGIN 10

/* An item's cost while it is summed over the record types. */
struct item_cost {
    cobz_field_cost total;
    uint64_t largest; /* its bits in the type whose coding is kept */
};

static void add_share(struct analysis *analysis, struct item_cost *const *costs,
                      const struct field_share *share)
{
    const struct layout *layout = analysis->chunker.layout;

    if (share->shape >= layout->shape_count ||
        share->field >= layout->shapes[share->shape].field_count)
        return;
    analysis->shape_occurs[share->shape] = true;

    uint32_t item = layout->shapes[share->shape].fields[share->field].item;
    if (item == NO_ITEM || item == ROOT_ITEM)
        return;

    struct item_cost *cost = costs[item - 1];

    cost->total.bits += share->bits;
    if (share->bits >= cost->largest) {
        cost->largest = share->bits;
        cost->total.coding = result_string(analysis->arena, share->coding);
    }
}

static bool find_costs(struct analysis *analysis, cobz_trial *trial, cobz_context *context,
                       struct span compressed, cobz_error *error)
{
    size_t count = analysis->result->reading->layout->item_count;
    struct item_cost **costs = result_list(analysis->arena, count, sizeof **costs);
    const cobz_field_cost **totals = arena_allocate(analysis->arena, count * sizeof(void *));
    cobz_input input = input_of_span(compressed);
    struct summary summary;

    if (!costs || !totals)
        return fail_memory(error);
    for (size_t i = 0; i < count; i++)
        totals[i] = &costs[i]->total;
    trial->costs = totals;

    bool ok = summary_read(&summary, context, &input, true, error);

    for (size_t i = 0; ok && i < summary.field_count; i++)
        add_share(analysis, costs, &summary.fields[i]);
    trial->fallback_blocks = summary.fallback_blocks;
    summary_free(&summary);
    return ok;
}

static bool try_method(struct analysis *analysis, const struct method_entry *entry,
                       cobz_trial *trial, cobz_context *context, cobz_error *error)
{
    struct buffer compressed = {0};
    cobz_input input = input_of_span(analysis->sample);
    cobz_output output = output_of_buffer(&compressed);

    context->options.method = entry;

    bool ok = compress_as_given(context, &input, &output, error) == COBZ_OK &&
              (!entry->method->costs ||
               find_costs(analysis, trial, context, buffer_span(&compressed), error));

    trial->method = entry->name;
    trial->method_traits = method_traits(entry);
    trial->compressed_bytes = compressed.size;
    buffer_free(&compressed);
    return ok;
}

static int by_size(const void *left, const void *right)
{
    const cobz_trial *a = *(const cobz_trial *const *)left;
    const cobz_trial *b = *(const cobz_trial *const *)right;

    if (a->compressed_bytes != b->compressed_bytes)
        return a->compressed_bytes < b->compressed_bytes ? -1 : 1;
    return method_by_name(b->method)->number - method_by_name(a->method)->number;
}

static void recommend(cobz_analysis *result)
{
    for (size_t i = result->trial_count; i-- > 0;) {
        const cobz_trial *trial = result->trials[i];

        if (trial->method_traits & COBZ_BY_RECORD)
            result->for_records = trial;
        else if (strcmp(trial->method, STORAGE_METHOD) != 0)
            result->for_files = trial;
    }
    for (size_t i = 0; i < result->trial_count; i++) {
        uint64_t size = result->trials[i]->compressed_bytes;

        if (result->trials[i]->method_traits & COBZ_DEFAULT_METHOD &&
            result->for_files->compressed_bytes > size - size / DEFAULT_METHOD_MARGIN)
            result->for_files = result->trials[i];
    }
}

bool analysis_try_methods(struct analysis *analysis, cobz_context *context, cobz_error *error)
{
    const struct method_entry *chosen = context->options.method;
    const struct messages messages = context->messages;
    cobz_analysis *result = analysis->result;
    cobz_trial **trials = result_list(analysis->arena, METHOD_NUMBERS, sizeof **trials);
    bool ok = trials || fail_memory(error);

    /* The survey of the sample has said all that compressing it would. */
    context->messages.handler = NULL;
    for (const struct method_entry *entry = method_list; ok && entry->name; entry++)
        ok = try_method(analysis, entry, trials[result->trial_count++], context, error);
    context->options.method = chosen;
    context->messages = messages;
    if (!ok)
        return false;
    qsort((void *)trials, result->trial_count, sizeof(void *), by_size);
    result->trials = (const cobz_trial *const *)trials;
    recommend(result);
    return true;
}
