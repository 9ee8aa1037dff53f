/* What a monitor looks for, and where. */
#include "codec/survey/monitor.h"

#include "codec/check/cost.h"
#include "codec/survey/types/find_types.h"

#include <stdlib.h>

#define RECORDS_COMPARED 64
#define RECORDS_FOR_ONE_OTHER 16

/* Whether some view of an area around the item, with no rule to exclude it, is not characters. */
static bool may_be_binary(const struct checklist *list, uint32_t item)
{
    const struct schema *schema = list->survey->schema;

    for (uint32_t own = list->items[item].overlay; own != NO_ITEM;
         own = list->items[schema->items[own].parent].overlay)
        for (uint32_t view = area_of(schema, own); view != NO_ITEM;
             view = schema->items[view].next_view)
            for (uint32_t i = view; i < schema->items[view].end; i++)
                if (!field_is_characters(&schema->items[i].type))
                    return true;
    return false;
}

static bool plan_text(struct monitor_plan *plan)
{
    const struct checklist *list = &plan->list;
    const struct schema *schema = list->survey->schema;
    uint32_t overlay = NO_ITEM;
    bool is_binary = false;
    bool is_sign[256];

    page_mark_bytes(list->survey->encoding.family, is_sign);
    /* ASCII's blank and digits are control bytes here. A whole row costs the classifier no class.
     */
    if (plan->is_display_only && list->survey->encoding.family == FAMILY_EBCDIC) {
        is_sign[' '] = true;
        for (size_t byte = '0'; byte <= '?'; byte++)
            is_sign[byte] = true;
    }
    plan->classifier = classifier_of_bytes(is_sign, cpu_level());
    plan->text = calloc(list->mask_size, 1);
    plan->zeros = calloc(list->mask_size, 1);
    plan->field_at = calloc(list->mask_size, sizeof *plan->field_at);
    if (!plan->text || !plan->zeros || !plan->field_at)
        return false;
    for (uint32_t i = 0; i < list->plan.field_count; i++) {
        uint32_t index = list->plan.fields[i].item;
        const struct item *item = &schema->items[index];

        if (list->items[index].overlay != overlay) {
            overlay = list->items[index].overlay;
            is_binary = may_be_binary(list, index);
        }
        if (item->type.kind != FIELD_TEXT || item->is_filler || !field_is_characters(&item->type) ||
            is_binary)
            continue;
        for (size_t at = list->fields[i].place; at < list->fields[i].place + item->type.size;
             at++) {
            plan->text[at] = EVERY_CLASS;
            plan->field_at[at] = i;
        }
    }
    return true;
}

static void plan_areas(struct monitor_plan *plan)
{
    const struct schema *schema = plan->list.survey->schema;

    for (uint32_t i = ROOT_ITEM + 1; i < schema->item_count && plan->area_count < AREAS_WATCHED;
         i++)
        if (schema->items[i].redefines == NO_ITEM && schema->items[i].next_view != NO_ITEM &&
            plan->list.items[schema->items[i].parent].overlay == NO_ITEM &&
            !walk_is_ruled(&plan->list.plan, i) && item_has_one_place(schema, i) &&
            (schema->items[i].parent == ROOT_ITEM || plan->list.survey->types.count == 0))
            plan->areas[plan->area_count++] = i;
}

/* Whether nearly all records have the value that the `usual` one has. */
static bool is_constant(const struct item *field, struct span usual, const struct span *records,
                        size_t count)
{
    struct span value = span_slice(usual, field->offset, field->size);
    size_t compared = 0;
    size_t others = 0;

    for (size_t i = 0; i < count; i += count / RECORDS_COMPARED + 1, compared++)
        others += !span_equal(span_slice(records[i], field->offset, field->size), value);
    return value.size == field->size && others * RECORDS_FOR_ONE_OTHER <= compared;
}

static bool stands_before_views(const struct monitor_plan *plan, uint32_t index)
{
    const struct item *items = plan->list.survey->schema->items;

    for (size_t i = 0; i < plan->area_count; i++) {
        const struct item *area = &items[plan->areas[i]];

        if (items[area->next_view].is_group &&
            (items[index].offset == 0 || items[index].offset + items[index].size == area->offset))
            return true;
    }
    return false;
}

static void plan_codes(struct monitor_plan *plan, const struct span *records, size_t count)
{
    const struct schema *schema = plan->list.survey->schema;

    plan->codes = STRUCTURE_KEY_EMPTY;
    for (uint32_t i = ROOT_ITEM + 1; i < schema->item_count && plan->area_count > 0 && count > 0;
         i++) {
        const struct item *item = &schema->items[i];
        struct structure_key key = plan->key;
        struct structure_key codes = plan->codes;

        if (item->is_group || item->is_filler || item->size > SHORT_CODE ||
            !stands_before_views(plan, i) || !is_constant(item, records[count / 2], records, count))
            continue;
        structure_key_add_field(&key, schema, i);
        structure_key_add_field(&codes, schema, i);
        if (key.is_usable && codes.is_usable) {
            plan->key = key;
            plan->codes = codes;
        }
    }
    for (size_t i = 0; i < plan->codes.word_count; i++)
        plan->usual_codes[i] = structure_word(&plan->codes, records[count / 2].data, i);
}

bool monitor_plan_build(struct monitor_plan *plan, const struct survey *survey,
                        const struct options *options, enum check_depth depth,
                        const struct span *records, size_t count, cobz_error *error)
{
    *plan = (struct monitor_plan){0};
    if (!checklist_build(&plan->list, survey, depth, records, count, error) ||
        !convention_plan_build(&plan->conventions, &plan->list, options, error))
        return false;
    plan_areas(plan);
    plan->key = structure_key_of(survey);
    plan_codes(plan, records, count);
    plan->is_display_only = is_display_only(survey->schema);
    if (plan->is_display_only)
        family_mark_foreign(survey->encoding.family, plan->is_foreign);
    return options->encoding || plan_text(plan) || fail_memory(error);
}

void monitor_plan_free(struct monitor_plan *plan)
{
    checklist_free(&plan->list);
    convention_plan_free(&plan->conventions);
    free(plan->text);
    free(plan->zeros);
    free(plan->field_at);
    *plan = (struct monitor_plan){0};
}
