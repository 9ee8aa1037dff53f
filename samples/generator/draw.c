/* Draws from short lists, with the uneven frequencies of real files. */
#include "samples/generator/draw.h"

#include "base/random.h"
#include "samples/generator/ebcdic.h"

#include <stdio.h>

#define DRAW_FROM(generator, list) (list)[draw_skewed(generator, COUNT_OF(list))]

static const char *const first_names[] = {
    "JAMES",   "MARY",      "ROBERT",  "PATRICIA", "JOHN",        "JENNIFER", "MICHAEL", "LINDA",
    "DAVID",   "ELIZABETH", "WILLIAM", "BARBARA",  "RICHARD",     "SUSAN",    "JOSEPH",  "JESSICA",
    "THOMAS",  "SARAH",     "CARLOS",  "KAREN",    "CHRISTOPHER", "LISA",     "DANIEL",  "NANCY",
    "MATTHEW", "MARIA",     "ANTHONY", "MARGARET", "MARK",        "SANDRA",   "WEI",     "ASHLEY",
    "STEVEN",  "KIMBERLY",  "PAUL",    "EMILY",    "ANDREW",      "DONNA",    "JOSE",    "MICHELLE",
    "KENNETH", "PRIYA",     "KEVIN",   "AMANDA",   "BRIAN",       "FATIMA",   "GEORGE",  "ANN",
};

static const char *const last_names[] = {
    "SMITH",     "JOHNSON",  "WILLIAMS",  "BROWN",  "JONES",  "GARCIA",   "MILLER", "DAVIS",
    "RODRIGUEZ", "MARTINEZ", "HERNANDEZ", "LOPEZ",  "WILSON", "ANDERSON", "THOMAS", "TAYLOR",
    "MOORE",     "JACKSON",  "MARTIN",    "LEE",    "PEREZ",  "THOMPSON", "WHITE",  "HARRIS",
    "CLARK",     "LEWIS",    "ROBINSON",  "WALKER", "YOUNG",  "ALLEN",    "KING",   "WRIGHT",
    "NGUYEN",    "HILL",     "O'BRIEN",   "PATEL",  "KIM",    "MURPHY",   "COHEN",  "DE LA CRUZ",
};

/* Rare last names are put together from these. */
static const char *const name_starts[] = {
    "AL",  "ASH",  "BAR", "BEL",  "BRAD", "CAL",   "CAR",  "DAL",  "DON", "ED",  "FAIR", "FEL",
    "GAR", "GOLD", "HAL", "HAR",  "KEN",  "KIRK",  "LANG", "LIND", "MAR", "MC",  "MOR",  "NOR",
    "PEN", "RAD",  "ROS", "SHEL", "STAN", "THORN", "VAN",  "WAL",  "WES", "WIN",
};

static const char *const name_ends[] = {
    "SON", "TON",  "LEY", "MAN", "ER",   "FORD",  "BERG",  "WOOD", "FIELD", "INS",
    "ETT", "WELL", "SKI", "INO", "DALE", "STEIN", "WORTH", "EZ",   "BY",    "LAND",
};

static const char *const streets[] = {
    "MAIN",  "OAK",    "PARK", "MAPLE",  "CEDAR",   "ELM",      "WASHINGTON",
    "LAKE",  "HILL",   "PINE", "CHURCH", "2ND",     "3RD",      "5TH",
    "RIVER", "SUNSET", "MILL", "SPRING", "LINCOLN", "HIGHLAND",
};

static const char *const street_kinds[] = {
    "ST", "AVE", "RD", "DR", "LN", "BLVD", "CT",
};

static const struct place {
    const char *city;
    const char *state;
    uint32_t first_zip;
} places[] = {
    {"LOS ANGELES", "CA", 90001}, {"SAN DIEGO", "CA", 92101}, {"SAN JOSE", "CA", 95110},
    {"PHOENIX", "AZ", 85003},     {"SEATTLE", "WA", 98101},   {"DENVER", "CO", 80202},
    {"PORTLAND", "OR", 97201},    {"LAS VEGAS", "NV", 89101}, {"SACRAMENTO", "CA", 95811},
    {"FRESNO", "CA", 93701},      {"TUCSON", "AZ", 85701},    {"SALT LAKE CITY", "UT", 84101},
    {"ALBUQUERQUE", "NM", 87102}, {"HOUSTON", "TX", 77002},   {"CHICAGO", "IL", 60601},
    {"NEW YORK", "NY", 10001},    {"BOISE", "ID", 83702},     {"SPOKANE", "WA", 99201},
    {"RENO", "NV", 89501},        {"BOSTON", "MA", 2108},     {"ST. LOUIS", "MO", 63101},
    {"OMAHA", "NE", 68102},       {"MIAMI", "FL", 33125},     {"ATLANTA", "GA", 30303},
};

int draw_between(struct generator *generator, int least, int most)
{
    return least + (int)random_below(&generator->random, most - least + 1);
}

bool draw_percent(struct generator *generator, int percent)
{
    return draw_between(generator, 1, 100) <= percent;
}

uint32_t draw_skewed(struct generator *generator, uint32_t limit)
{
    return random_below(&generator->random, random_below(&generator->random, limit) + 1);
}

const char *draw_first_name(struct generator *generator)
{
    return DRAW_FROM(generator, first_names);
}

void draw_last_name(struct generator *generator, struct buffer *out, size_t size)
{
    bool common = draw_percent(generator, 35);
    const char *start =
        common ? DRAW_FROM(generator, last_names) : DRAW_FROM(generator, name_starts);
    char name[32];

    snprintf(name, sizeof name, "%s%s", start, common ? "" : DRAW_FROM(generator, name_ends));
    ebcdic_text(out, size, name);
}

void draw_initial(struct generator *generator, struct buffer *out)
{
    ebcdic_text(out, 1, draw_percent(generator, 85) ? draw_first_name(generator) : "");
}

void draw_street(struct generator *generator, struct buffer *out, size_t size)
{
    unsigned house = 1 + draw_skewed(generator, 9999);
    const char *name = DRAW_FROM(generator, streets);
    char street[48];

    snprintf(street, sizeof street, "%u %s %s", house, name, DRAW_FROM(generator, street_kinds));
    ebcdic_text(out, size, street);
}

void draw_place(struct generator *generator, struct buffer *out)
{
    const struct place *place = &DRAW_FROM(generator, places);

    ebcdic_text(out, 20, place->city);
    ebcdic_text(out, 2, place->state);
    ebcdic_zoned(out, 5, place->first_zip + draw_skewed(generator, 30));
}
