/* Putting into words and flags what the search for record types left open. */
#include "codec/survey/types/find_types.h"

void type_doubt_describe(const struct survey *survey, struct buffer *text)
{
    const struct type_doubt *doubt = &survey->type_doubt;
    const char *taken = survey->schema->items[doubt->taken].label;
    const char *other = survey->schema->items[doubt->other].label;

    if (doubt->kind == TYPE_DOUBT_UNTOLD)
        buffer_printf(text, "some records fit only %s and some only %s, and no field tells which",
                      taken, other);
    if (doubt->kind == TYPE_DOUBT_OUTDATED)
        buffer_printf(text,
                      "%s seems to tell records of %s from those of %s, but the second fits them "
                      "badly, and may be out of date",
                      survey->schema->items[doubt->field].label, taken, other);
    if (doubt->kind != TYPE_DOUBT_TOSS_UP)
        return;
    buffer_printf(text, "the record type ");
    type_rule_describe(&survey->types.rules[doubt->rule], survey->schema, &survey->encoding, text);
    buffer_printf(text, " is a guess; those records may be %s", other);
}

void type_doubt_put_flags(const struct survey *survey, struct buffer *text)
{
    const struct type_doubt *doubt = &survey->type_doubt;
    const char *separator = "";

    for (size_t i = 0; doubt->kind == TYPE_DOUBT_TOSS_UP && i < survey->types.count; i++) {
        struct type_rule rule = survey->types.rules[i];

        if (area_of(survey->schema, rule.view) != area_of(survey->schema, doubt->taken))
            continue;
        if (i == doubt->rule)
            rule.view = doubt->other;
        if (i == doubt->swapped_rule)
            rule.view = doubt->taken;
        buffer_printf(text, "%s", separator);
        type_rule_put_flag(&rule, survey->schema, &survey->encoding, text);
        separator = " ";
    }
}
