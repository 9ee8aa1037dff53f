/* The list of methods. A number, once released, never changes its meaning. */
#include "codec/method.h"

#include "codec/zstd/zstd_method.h"

#include <strings.h>

extern const struct method lyons_method, lyons_1980_method;

const struct method_entry method_list[] = {
    {"zstd", 0, &zstd_method, NULL},
    {"lyons-1980", 1, &lyons_1980_method, NULL},
    {"lyons", 2, &lyons_method, NULL},
    {NULL, 0, NULL, NULL},
};

const struct method_entry *method_by_name(const char *name)
{
    for (const struct method_entry *entry = method_list; name && entry->name; entry++)
        if (strcasecmp(entry->name, name) == 0)
            return entry;
    return NULL;
}

const struct method_entry *method_by_number(unsigned number)
{
    for (const struct method_entry *entry = method_list; entry->name; entry++)
        if (entry->number == number)
            return entry;
    return NULL;
}
