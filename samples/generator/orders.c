/* Records for orders.cpy: each order is followed by its lines. */
#include "samples/generator/draw.h"
#include "samples/generator/ebcdic.h"

#include <stdio.h>

#define FIRST_DAY 18262 /* 1 January 2020 */
#define ORDERS_IN_DAY 900

static const char *const parts[] = {"HEX BOLT", "WOOD SCREW", "WASHER",  "LOCK NUT",
                                    "HINGE",    "HOSE CLAMP", "BRACKET", "PIPE ELBOW"};
static const char *const metals[] = {"ZINC", "STAINLESS", "BRASS", "GALVANIZED"};

#define SIZES 24

static void put_head(struct generator *generator, struct buffer *out)
{
    int day = FIRST_DAY + (int)(generator->key / ORDERS_IN_DAY);
    bool shipped = draw_percent(generator, 95);

    draw_last_name(generator, out, 20);
    draw_place(generator, out);
    ebcdic_zoned(out, 8, calendar_yyyymmdd(day));
    ebcdic_zoned(out, 8, shipped ? calendar_yyyymmdd(day + (int)draw_skewed(generator, 14)) : 0);
    ebcdic_zoned(out, 2, generator->lines);
    ebcdic_text(out, 5, "");
}

/* An item's name and price follow from its number. A few lines are returns. */
static void put_line(struct generator *generator, struct buffer *out)
{
    unsigned item = draw_skewed(generator, COUNT_OF(parts) * COUNT_OF(metals) * SIZES);
    unsigned kind = item / SIZES;
    int64_t price = 19 + item * 7919 % 2400;
    int64_t quantity = 1 + draw_skewed(generator, 48);
    char name[48];

    if (draw_percent(generator, 2))
        quantity = -quantity;
    snprintf(name, sizeof name, "%s %s %u MM", metals[kind % COUNT_OF(metals)],
             parts[kind / COUNT_OF(metals)], 4 + 2 * (item % SIZES));
    ebcdic_binary(out, 2, ++generator->lines_written);
    ebcdic_binary(out, 4, 700000 + 13 * item);
    ebcdic_text(out, 30, name);
    ebcdic_packed(out, 3, quantity);
    ebcdic_packed(out, 5, price);
    ebcdic_packed(out, 6, quantity * price);
    ebcdic_text(out, 20, "");
}

static void put_order_record(struct generator *generator, struct buffer *out)
{
    bool is_head = generator->lines_written == generator->lines;

    if (is_head) {
        generator->key++;
        generator->lines = 1 + draw_skewed(generator, 12);
        generator->lines_written = 0;
    }
    ebcdic_text(out, 1, is_head ? "O" : "L");
    ebcdic_zoned(out, 9, 20000000 + generator->key);
    (is_head ? put_head : put_line)(generator, out);
}

const struct sample orders_sample = {"orders", 80, put_order_record};
