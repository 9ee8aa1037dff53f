/* The analysis as JSON. Each function gives NULL when memory runs out, and that spreads upwards. */
#include "cli/analyze/report.h"
#include "cli/json.h"

static json_t *append(json_t *list, json_t *entry)
{
    if (json_array_append_new(list, entry) == 0)
        return list;
    json_decref(list);
    return NULL;
}

static json_t *put(json_t *object, const char *key, json_t *value)
{
    if (json_object_set_new(object, key, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

static json_t *count_of(uint64_t count)
{
    return json_integer((json_int_t)count);
}

static json_t *text_or_null(const char *text)
{
    return text ? json_text(text) : json_null();
}

static json_t *put_profile(json_t *object, const struct profile *profile)
{
    json_t *frequent = json_array();

    for (size_t i = 0; i < profile->frequent_count; i++)
        frequent =
            append(frequent, json_pack("{so so}", "value", json_text(profile->frequent[i].text),
                                       "count", count_of(profile->frequent[i].count)));
    object = put(object, "values", count_of(profile->values));
    object =
        put(object, "null_share", json_real(quotient(profile_nulls(profile), profile->values)));
    object = put(object, "empty", count_of(profile->empty));
    object = put(object, "zeros", count_of(profile->zeros));
    object = put(object, "invalid", count_of(profile->invalid));
    object = put(object, "distinct", count_of(profile->distinct));
    object = put(object, "most_frequent", frequent);
    object = put(object, "least", text_or_null(profile->least));
    object = put(object, "greatest", text_or_null(profile->greatest));
    object = put(object, "shortest", count_of(profile->shortest));
    object = put(object, "longest", count_of(profile->longest));
    object = put(object, "mean_length", json_real(profile->mean_length));
    return put(object, "entropy", json_real(profile->entropy));
}

static json_t *put_cost(json_t *object, const struct item_cost *cost, uint64_t records)
{
    object = put(object, "code", text_or_null(cost->coding));
    return put(object, "bits_per_record", json_real(quotient(cost->bits, records)));
}

static json_t *json_of_field(const struct report *report, const struct analyzed_field *field)
{
    const struct analysis *analysis = report->analysis;
    const struct item *item = &analysis->schema->items[field->item];
    json_t *by_method = json_object();
    json_t *object = json_pack("{so so so so so}", "name", json_text(item->name), "offset",
                               count_of(item->offset), "length", count_of(item->size), "picture",
                               text_or_null(item->picture), "usage", text_or_null(item->usage));

    for (size_t i = 0; i < analysis->trial_count; i++) {
        const struct method_trial *trial = &analysis->trials[i];

        if (trial->costs)
            by_method = put(by_method, trial->entry->name,
                            put_cost(json_object(), &trial->costs[field->item], analysis->records));
    }
    object = put_profile(object, &field->profile);
    object = put(object, "date", text_or_null(*field->date ? field->date : NULL));
    if (field->date_item != field->item)
        object =
            put(object, "date_group", json_text(analysis->schema->items[field->date_item].name));
    object = put_cost(object, &report->shown->costs[field->item], analysis->records);
    return put(object, "by_method", by_method);
}

static json_t *json_of_trial(const struct analysis *analysis, const struct method_trial *trial)
{
    return json_pack("{ss so sf sb}", "method", trial->entry->name, "bytes", count_of(trial->size),
                     "ratio", quotient(analysis->sample.size, trial->size), "by_record",
                     trial->entry->method->by_record);
}

int report_as_json(const struct report *report)
{
    const struct analysis *analysis = report->analysis;
    const struct survey *survey = &analysis->chunker.survey;
    struct advice advice[ADVICE_COUNT];
    json_t *fields = json_array();
    json_t *methods = json_array();
    json_t *use = json_object();
    json_t *object =
        json_pack("{so so ss}", "file", json_text(report->file), "encoding",
                  json_text(survey->encoding.name), "framing", framing_name(survey->framing.kind));

    for (size_t i = 0; i < analysis->field_count; i++)
        fields = append(fields, json_of_field(report, &analysis->fields[i]));
    for (size_t i = 0; i < analysis->trial_count; i++)
        methods = append(methods, json_of_trial(analysis, &analysis->trials[i]));
    report_advice(analysis, advice);
    for (size_t i = 0; i < ADVICE_COUNT; i++)
        use = put(use, advice[i].key, json_string(advice[i].trial->entry->name));
    object = put(object, "records", count_of(analysis->records));
    object = put(object, "original_bytes", count_of(analysis->sample.size));
    object = put(object, "whole_file", json_boolean(analysis->is_whole));
    object = put(object, "method", json_string(report->shown->entry->name));
    object = put(object, "fields", fields);
    object = put(object, "methods", methods);
    return print_json(put(object, "use", use));
}
