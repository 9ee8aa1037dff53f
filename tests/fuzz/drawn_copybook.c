/* Writing the copybook of drawn fields. */
#include "tests/fuzz/drawn_file.h"

#define MAX_DEPTH 3
#define MAX_OCCURS 12
#define FIRST_LEVEL 5

/* Most numbers are none of these, and give a plain field. */
enum structure {
    TABLE,
    OPEN_TABLE,
    OPEN_VARYING_TABLE,
    CLOSE,
    OPEN_VIEW,
    STRUCTURES = 8
};

/* A picture's repeated symbol stands between `before` and `after`, at most `longest` times. */
static const struct {
    const char *suffix; /* of the name */
    const char *before;
    unsigned longest;
    const char *after;
} pictures[] = {
    {"", "X", 12, ""},
    {"", "X", 120, ""},
    {"", "9", 20, ""},
    {"", "S9", 20, ""},
    {"", "S9", 18, " SIGN LEADING"},
    {"", "S9", 18, " SIGN LEADING SEPARATE"},
    {"", "S9", 18, " SIGN TRAILING SEPARATE"},
    {"", "S9", 22, " COMP-3"},
    {"", "9", 18, " COMP-3"},
    {"", "9", 18, " COMP-6"},
    {"", "S9", 18, " COMP"},
    {"", "9", 18, " COMP-5"},
    {"", "-", 18, "9"},
    {"", "Z", 12, ",ZZ9.99-"},
    {"", "+9", 12, ".99"},
    {"", "N", 6, ""},
    {"-DATE", "9(7)9", 1, ""},
    {"-DATE", "S9(6)9", 1, " COMP-3"},
    {"-DATE", "9999/99/99B", 8, ""},
};

static void put_field(const struct drawn_field *field, size_t number, unsigned level,
                      unsigned occurs, struct buffer *out)
{
    size_t kind = field->picture % COUNT_OF(pictures);

    buffer_printf(out, " %u F%zu%s PIC %s(%u)%s", level, number, pictures[kind].suffix,
                  pictures[kind].before, 1 + field->length % pictures[kind].longest,
                  pictures[kind].after);
    buffer_printf(out, occurs ? " OCCURS %u.\n" : ".\n", occurs);
}

void draw_copybook(const struct drawn_field *fields, size_t count, struct buffer *out)
{
    unsigned depth = 0;
    size_t area = SIZE_MAX; /* the group that the next view redefines */

    buffer_printf(out, "01 R.\n 5 KIND PIC X.\n 5 COUNTER PIC 99.\n");
    for (size_t i = 0; i < count; i++) {
        enum structure structure = fields[i].structure % STRUCTURES;
        unsigned occurs = 1 + fields[i].structure / STRUCTURES % MAX_OCCURS;

        if (structure == OPEN_VIEW || structure == OPEN_VARYING_TABLE)
            depth = 0;
        depth -= structure == CLOSE && depth > 0;
        if (depth == 0 && structure != OPEN_VIEW)
            area = SIZE_MAX;
        if (structure == OPEN_VIEW) {
            buffer_printf(out, area == SIZE_MAX ? " 5 G%zu.\n" : " 5 G%zu REDEFINES G%zu.\n", i,
                          area);
            area = min_size(area, i);
            depth++;
        } else if (structure == OPEN_VARYING_TABLE) {
            buffer_printf(out, " 5 G%zu OCCURS 0 TO %u DEPENDING ON COUNTER.\n", i, MAX_OCCURS);
            depth++;
        } else if (structure == OPEN_TABLE && depth < MAX_DEPTH) {
            buffer_printf(out, " %u G%zu OCCURS %u.\n", FIRST_LEVEL + depth++, i, occurs);
        }
        put_field(&fields[i], i, FIRST_LEVEL + depth, structure == TABLE ? occurs : 0, out);
    }
}
