/* Each field is drawn as a kind, a size and a habit, and its values follow from those. */
#include "tests/support/random_file.h"

#include "base/random.h"
#include "schema/encoding.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

#define MOST_FIELDS 90
#define LONGEST 100

enum kind {
    TEXT,
    UNSIGNED,
    SIGNED,
    SIGN_FIRST,
    SIGN_APART,
    PACKED,
    BINARY,
    EDITED,
    DATE,
    PACKED_DATE,
    TEXT_DATE,
    KINDS
};

struct field {
    enum kind kind;
    unsigned length; /* characters or digits */
    unsigned size;
    unsigned values;   /* how many different ones it has; 0 for no limit */
    unsigned nulls;    /* in eight */
    unsigned alphabet; /* for text */
    bool follows;      /* is null when the field before it is, and close to it in value */
    uint8_t null;
};

static const char *const alphabets[] = {"YN",       "0123456789",    "ABCDEFGHIJKLMNOPQRSTUVWXYZ -",
                                        "ABC123/&", "etaoin shrdlu", "aZ~\xE9\xFF\x01"};

static unsigned declare(struct buffer *book, enum kind kind, unsigned length)
{
    static const char *const pictures[KINDS][2] = {
        [TEXT] = {"X", ""},
        [UNSIGNED] = {"9", ""},
        [SIGNED] = {"S9", ""},
        [SIGN_FIRST] = {"S9", " SIGN LEADING"},
        [SIGN_APART] = {"S9", " SIGN LEADING SEPARATE"},
        [PACKED] = {"S9", " COMP-3"},
        [BINARY] = {"S9", " COMP"},
        [EDITED] = {"-", "9"},
        [DATE] = {"9", ""},
        [PACKED_DATE] = {"S9", " COMP-3"},
        [TEXT_DATE] = {"X", ""},
    };

    buffer_printf(book, " PIC %s(%u)%s.\n", pictures[kind][0], length, pictures[kind][1]);
    if (kind == PACKED || kind == PACKED_DATE)
        return length / 2 + 1;
    if (kind == BINARY)
        return length < 5 ? 2 : length < 10 ? 4 : 8;
    return length + (kind == SIGN_APART || kind == EDITED);
}

static struct field draw_field(uint64_t *seed, struct buffer *book, size_t number, uint8_t blank)
{
    static const unsigned values[] = {0, 0, 0, 1, 2, 5, 40};
    struct field field = {.kind = random_below(seed, KINDS + 3) % KINDS};
    unsigned longest = field.kind == TEXT ? LONGEST : 18;

    field.length = 1 + random_below(seed, random_below(seed, 3) ? 9 : longest);
    if (field.kind >= DATE)
        field.length = field.kind == TEXT_DATE ? 10 : 8;
    field.values = values[random_below(seed, COUNT_OF(values))];
    field.nulls = random_below(seed, 2) ? random_below(seed, 8) : 0;
    field.alphabet = random_below(seed, COUNT_OF(alphabets));
    field.follows = random_below(seed, 2);
    field.null = (uint8_t[]){blank, blank, 0, 0xFF}[random_below(seed, 4)];
    if (number == 0 || !field.follows)
        buffer_printf(book, "           05 G%zu.\n", number);
    buffer_printf(book, "              10 F%zu%s", number, field.kind >= DATE ? "-DATE" : "");
    field.size = declare(book, field.kind, field.length);
    return field;
}

static void spell_text(char *text, const struct field *field, uint64_t value)
{
    const char *alphabet = alphabets[field->alphabet];
    unsigned used = random_below(&value, 2) ? field->size : 1 + random_below(&value, field->size);

    memset(text, ' ', field->size);
    for (unsigned i = 0; i < used; i++)
        text[i] = alphabet[random_below(&value, strlen(alphabet))];
}

static void punch(char *digit, bool negative)
{
    *digit = "{ABCDEFGHI}JKLMNOPQR"[10 * negative + *digit - '0'];
}

static void spell(char *text, const struct field *field, long long number)
{
    int length = (int)field->length;

    if (field->kind == EDITED || field->kind == SIGN_APART)
        (void)sprintf(text, field->kind == EDITED ? "%*lld" : "%+0*lld", length + 1, number);
    else if (field->kind == TEXT_DATE)
        (void)sprintf(text, "%lld-%02lld-%02lld", number / 10000, number / 100 % 100, number % 100);
    else
        (void)sprintf(text, "%0*lld", length, llabs(number));
    if (field->kind == SIGNED || field->kind == SIGN_FIRST)
        punch(field->kind == SIGNED ? text + length - 1 : text, number < 0);
}

/* Some dates are impossible ones, such as February 30. */
static long long number_of(const struct field *field, uint64_t value)
{
    uint64_t limit = 1;

    if (field->kind >= DATE)
        return (long long)((1990 + value / 360 % 40) * 10000 + (1 + value / 30 % 12) * 100 + 1 +
                           value % 30);
    for (unsigned i = 0; i < field->length; i++)
        limit *= 10;
    return (long long)(value % limit) * (value % 7 == 3 ? -1 : 1);
}

static void put_value(uint8_t *to, const struct field *field, uint64_t value, enum family family)
{
    long long number = field->kind == TEXT ? 0 : number_of(field, value);
    char text[LONGEST + 1];

    if (field->kind == BINARY) {
        for (unsigned i = 0; i < field->size; i++)
            to[field->size - 1 - i] = (uint8_t)((uint64_t)number >> 8 * i);
    } else if (field->kind == PACKED || field->kind == PACKED_DATE) {
        (void)sprintf(text, "%0*lld%c", (int)field->size * 2 - 1, llabs(number),
                      '0' + (number < 0 ? 0xD : 0xC));
        for (size_t i = 0; i < field->size; i++)
            to[i] = (uint8_t)((text[2 * i] - '0') << 4 | (text[2 * i + 1] - '0'));
    } else {
        if (field->kind == TEXT)
            spell_text(text, field, value);
        else
            spell(text, field, number);
        for (unsigned i = 0; i < field->size; i++)
            to[i] = family_byte(family, text[i]);
    }
}

static void put_record(uint8_t *to, const struct field *fields, size_t count, enum family family,
                       uint64_t *seed)
{
    uint64_t value = 0;
    bool is_null = false;

    for (const struct field *field = fields; field < fields + count; to += field++->size) {
        uint64_t fresh = random_next(seed) >> random_below(seed, 64);

        value = field->follows ? value + random_below(seed, 3) * 7 : fresh;
        is_null = field->follows ? is_null : random_below(seed, 8) < field->nulls;
        if (is_null)
            memset(to, field->null, field->size);
        else
            put_value(to, field, field->values ? value % field->values * 7919 : value, family);
    }
}

struct random_file random_file(uint64_t seed, size_t records, unsigned flaws)
{
    enum family family = random_below(&seed, 2);
    size_t count = 1 + random_below(&seed, random_below(&seed, 4) ? 12 : MOST_FIELDS);
    struct field fields[MOST_FIELDS];
    struct buffer book = {0};
    struct buffer bytes = {0};
    size_t length = 0;

    buffer_printf(&book, "       01 R.\n");
    for (size_t i = 0; i < count; i++) {
        fields[i] = draw_field(&seed, &book, i, family_blank(family));
        length += fields[i].size;
    }
    cr_assert(buffer_extend(&bytes, records * length));
    for (size_t i = 0; i < records; i++)
        put_record(bytes.data + i * length, fields, count, family, &seed);
    for (size_t i = 0; i < records * flaws / 1000; i++) {
        size_t at = random_below(&seed, bytes.size);

        bytes.data[at] = (uint8_t)random_next(&seed);
    }
    return (struct random_file){(const char *)scratch_keep(&book).data,
                                scratch_format("framing=fixed record-length=%zu encoding=%s",
                                               length, family ? "cp037" : "latin1"),
                                scratch_keep(&bytes), length};
}
