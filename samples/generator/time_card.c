/* Records for time-card.cpy. */
#include "samples/generator/draw.h"
#include "samples/generator/ebcdic.h"

static void put_time_card(struct generator *generator, struct buffer *out)
{
    bool hourly = draw_percent(generator, 70);
    bool full_week = !hourly || draw_percent(generator, 50);

    ebcdic_zoned(out, 9, draw_between(generator, 900000000, 999999999)); /* never issued */
    ebcdic_text(out, 20, draw_first_name(generator));
    draw_initial(generator, out);
    draw_last_name(generator, out, 20);
    ebcdic_zoned(out, 5, 53621 + 110 * draw_skewed(generator, 40));
    ebcdic_zoned(out, 1, hourly);
    ebcdic_zoned(out, 3, full_week ? 400 : 5 * draw_between(generator, 16, 110));
    ebcdic_zoned(out, 10, (hourly ? 310 : 800) + 5 * draw_skewed(generator, 300));
}

const struct sample time_card_sample = {"time-card", 69, put_time_card};
