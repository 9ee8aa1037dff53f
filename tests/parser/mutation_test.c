/* Damaged copybooks must give a sound schema or an error with a place, and never a crash. */
#include "base/random.h"
#include "tests/support/outline.h"

#include <criterion/criterion.h>

static const char original[] =
    "000100 REPLACE ==:T:== BY ==ORD==.                                      00000100\n"
    "000200 01  :T:-RECORD.                                                  00000200\n"
    "           05  KIND PIC X VALUE 'A'. *> THE TYPE\n"
    "               88  KNOWN VALUES 'A' THRU 'C', X'00'.\n"
    "           05  N PIC S9(4) COMP SYNC.\n"
    "           05  NOTE PIC X(50) VALUE 'IT''S\n"
    "      -        'CONTINUED'.\n"
    "           05  PARTS REDEFINES NOTE SIGN LEADING SEPARATE.\n"
    "               10  AMOUNT PIC S9(5)V99.\n"
    "               10  SHOWN PIC $$,$$9.99CR.\n"
    "           05  LINE-ITEM OCCURS 0 TO 9 DEPENDING ON N OF :T:-RECORD.\n"
    "               10  PRICE PIC SV9(3) COMP-3 OCCURS 2 INDEXED BY I.\n"
    "       66  BOTH RENAMES KIND THRU N.\n";

static void mutate(struct buffer *text, uint64_t *seed)
{
    struct span whole = buffer_span(text);
    struct span source = span_of_string(original);
    size_t at = random_below(seed, whole.size + 1);
    struct buffer next = {0};
    struct span piece = span_slice(source, random_below(seed, source.size), random_below(seed, 24));
    struct span rest = span_from(whole, at + random_below(seed, 2) * random_below(seed, 12));

    buffer_put(&next, whole.data, at);
    if (random_below(seed, 3) == 0)
        buffer_put_byte(&next, random_below(seed, 2)
                                   ? random_next(seed)
                                   : (uint8_t) "\n\t.'(*-9"[random_below(seed, 8)]);
    else
        buffer_put(&next, piece.data, piece.size);
    buffer_put(&next, rest.data, random_below(seed, 50) ? rest.size : 0);
    buffer_free(text);
    *text = next;
}

static void assert_sound(const struct schema *schema)
{
    cobz_error error;
    struct schema *again = schema_parse("stored", schema->source, NULL, NULL, &error);
    bool sound = again && again->item_count == schema->item_count &&
                 again->record_length == schema->record_length;

    for (uint32_t i = 1; i < schema->item_count; i++) {
        const struct item *item = &schema->items[i];
        const struct item *parent = &schema->items[item->parent];

        sound &= item->size > 0 && item->offset >= parent->offset && item->end <= parent->end &&
                 item->offset + item->size * item->max_occurs <= parent->offset + parent->size;
    }
    if (!sound)
        cr_assert_fail("%.*s", (int)schema->source.size, schema->source.data);
    schema_free(again);
}

Test(mutation, damaged_copybook_is_read_soundly_or_refused)
{
    uint64_t seed = 1;
    int accepted = 0;

    schema_free(schema_of(original));
    for (int round = 0; round < 4000; round++) {
        struct buffer text = {0};
        cobz_error error;
        struct schema *schema;

        buffer_put(&text, original, strlen(original));
        for (int i = 0; i <= round % 4; i++)
            mutate(&text, &seed);
        schema = schema_parse("book", buffer_span(&text), NULL, NULL, &error);
        if (schema)
            assert_sound(schema);
        else if (error.status != COBZ_ERROR_COPYBOOK || !strstr(error.message, ": error: "))
            cr_assert_fail("%s", error.message);
        accepted += schema != NULL;
        schema_free(schema);
        buffer_free(&text);
    }
    cr_assert(accepted > 100 && accepted < 3000, "%d accepted", accepted);
}

Test(mutation, noise_is_refused)
{
    cobz_error error;

    for (uint64_t seed = 0; seed < 40; seed++)
        cr_assert_null(schema_parse("noise", scratch_noise(seed * 200, seed), NULL, NULL, &error));
}
