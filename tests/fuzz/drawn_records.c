/* Writing records whose fields follow their habits. */
#include "base/random.h"
#include "base/word.h"
#include "schema/date.h"
#include "schema/number.h"
#include "tests/fuzz/drawn_file.h"
#include "tests/fuzz/target.h"

#include <stdlib.h>

#define RECORD_TYPES 3
#define MAX_COUNTER 12
#define SOME_DAY 730000

enum habit {
    CONSTANT,
    COUNTS,
    WIDE,
    WALKS,
    FEW,
    ROUND,
    RUNS,
    COPIES,
    SUM,
    PRODUCT,
    KEYED,
    WAKES_UP, /* is constant for a while */
    HABITS
};

struct drawing {
    const struct schema *schema;
    const struct drawn_field *fields;
    struct encoding encoding;
    int64_t values[MAX_DRAWN_FIELDS];
    uint64_t seed;
    size_t record;
    unsigned kind;
    unsigned counter;
    struct buffer *out;
};

static uint64_t scrambled(uint64_t seed)
{
    return random_next(&seed);
}

static uint64_t next_value(struct drawing *drawing, size_t number)
{
    uint64_t argument = drawing->fields[number].argument;
    uint64_t last = (uint64_t)drawing->values[number];
    uint64_t first = (uint64_t)drawing->values[argument % 16 % (number + 1)];
    uint64_t second = (uint64_t)drawing->values[argument / 16 % (number + 1)];
    uint64_t fresh = random_next(&drawing->seed);
    const uint64_t choices[HABITS] = {
        [CONSTANT] = argument,
        [COUNTS] = last + argument - 100,
        [WIDE] = (fresh >> argument % 64) - (argument / 128 << (62 - argument % 63)),
        [WALKS] = last + fresh % (2 * argument + 1) - argument,
        [FEW] = scrambled(fresh % (argument + 1)) >> 20,
        [ROUND] = fresh % 5000 * argument * 25,
        [RUNS] = fresh % (argument + 1) ? last : fresh >> 30,
        [COPIES] = first + fresh % 3 * (argument / 128),
        [SUM] = argument & 1 ? first + second : first - second,
        [PRODUCT] = first * second / (argument & 1 ? 100 : 1),
        [KEYED] = scrambled(first) >> 36,
        [WAKES_UP] = drawing->record > 4 * argument ? fresh >> 40 : 0,
    };

    return choices[drawing->fields[number].habit % HABITS];
}

/* Words, digits or a mixture, since many numbers and whole records are declared as text. */
static void spell(uint64_t value, unsigned style, enum family family, uint8_t *to, size_t size)
{
    static const char *const alphabets[] = {"AB", "ETAOIN  SHRDLU", "0123456789", "az0-. \n"};
    const char *alphabet = alphabets[style % COUNT_OF(alphabets)];
    uint64_t seed = value;
    size_t used = style & 4 ? size : random_below(&seed, size + 1);

    for (size_t i = size; i-- > 0; value /= 10) {
        char letter = alphabet[style & 8 ? value % 10 % strlen(alphabet)
                                         : random_below(&seed, strlen(alphabet))];

        to[i] = i < used ? family_byte(family, letter) : family_blank(family);
    }
}

static void put_value(const struct drawing *drawing, const struct item *item, size_t number,
                      uint8_t *to)
{
    int64_t value = drawing->values[number];
    uint32_t date = 0;

    if (strstr(item->name, "-DATE") &&
        date_days_to_digits(item->type.digits == 7 ? DATE_YYYYDDD : DATE_YYYYMMDD,
                            SOME_DAY + (uint32_t)(magnitude_of(value) % 20000), &date))
        value = date;

    struct number digits = {magnitude_of(value) % power_of_ten(item->type.digits),
                            value < 0 && item->type.sign};
    if (!field_is_number(&item->type) || !number_write(&item->type, &drawing->encoding, digits, to))
        spell((uint64_t)value, drawing->fields[number].habit / HABITS, drawing->encoding.family, to,
              item->size);
}

static void put_field(struct drawing *drawing, const struct item *item)
{
    size_t number = strtoul(item->name + 1, NULL, 10);
    unsigned flaws = drawing->fields[number].flaws;
    const uint8_t nulls[] = {family_blank(drawing->encoding.family), 0, 0xFF};
    uint8_t *to = buffer_extend(drawing->out, item->size);

    drawing->values[number] = (int64_t)next_value(drawing, number);
    put_value(drawing, item, number, to);
    if (random_below(&drawing->seed, 49) >= flaws % 8 * (flaws % 8))
        return;
    if (flaws / 8 % 4 < COUNT_OF(nulls))
        memset(to, nulls[flaws / 8 % 4], item->size);
    else
        to[random_below(&drawing->seed, item->size)] = (uint8_t)random_next(&drawing->seed);
}

static void pad(struct drawing *drawing, size_t end)
{
    while (drawing->out->size < end)
        buffer_put_byte(drawing->out, family_blank(drawing->encoding.family));
}

static void put_items(struct drawing *drawing, uint32_t first, uint32_t end);

/* Of the views of an area, writes the one for the record's kind. */
static void put_area(struct drawing *drawing, const struct item *item)
{
    const struct item *items = drawing->schema->items;
    size_t start = drawing->out->size;
    size_t size = 0;

    for (const struct item *view = item; view->next_view != NO_ITEM; view = &items[view->next_view])
        size = max_size(size, max_size(view->size, items[view->next_view].size));
    for (unsigned i = 0; i < drawing->kind && item->next_view != NO_ITEM; i++)
        item = &items[item->next_view];
    for (unsigned n = item->depending_on == NO_ITEM ? item->max_occurs : drawing->counter; n > 0;
         n--) {
        if (item->is_group)
            put_items(drawing, (uint32_t)(item - items) + 1, item->end);
        else if (item->name[0] == 'F')
            put_field(drawing, item);
    }
    pad(drawing, start + size);
}

static void put_items(struct drawing *drawing, uint32_t first, uint32_t end)
{
    const struct item *items = drawing->schema->items;

    for (uint32_t i = first; i < end; i = items[i].end)
        if (items[i].redefines == NO_ITEM)
            put_area(drawing, &items[i]);
}

static void put_record(struct drawing *drawing, enum framing_kind framing)
{
    struct buffer *out = drawing->out;
    enum family family = drawing->encoding.family;
    size_t start = out->size;

    drawing->kind = random_below(&drawing->seed, RECORD_TYPES);
    drawing->counter = random_below(&drawing->seed, MAX_COUNTER + 1);
    buffer_put(out, "\0\0\0", framing == FRAMING_RDW ? 4 : 0);
    buffer_put_byte(out, family_byte(family, (char)('A' + drawing->kind)));
    buffer_put_byte(out, family_zero(family) + drawing->counter / 10);
    buffer_put_byte(out, family_zero(family) + drawing->counter % 10);
    put_items(drawing, ROOT_ITEM + 1, drawing->schema->item_count);
    if (framing == FRAMING_FIXED)
        pad(drawing, start + drawing->schema->record_length);
    if (framing == FRAMING_RDW) {
        out->data[start] = (uint8_t)((out->size - start) >> 8);
        out->data[start + 1] = (uint8_t)(out->size - start);
    }
    if (framing == FRAMING_LF) {
        out->size = length_without_trailing(buffer_span(out), family_blank(family));
        buffer_put_byte(out, '\n');
    }
}

void draw_records(const struct schema *schema, const struct drawn_field *fields,
                  struct drawn_form form, struct buffer *out)
{
    struct drawing drawing = {.schema = schema, .fields = fields, .out = out};
    cobz_error error = {0};

    require(encoding_open(&drawing.encoding, form.encoding, &error), error.message);
    for (; drawing.record < form.records && out->size < form.most_bytes; drawing.record++)
        put_record(&drawing, form.framing);
}
