/* Telling EBCDIC from ASCII, and the pages of each family from each other. */
#include "codec/survey/code_page.h"

#include "base/utf8.h"
#include "base/word.h"
#include "codec/check/cost.h"

#define BYTES_JUDGED 4096
#define PIECE_SIZE 128
#define LEAST_TO_VOTE 16 /* bytes */
#define SURE_MAJORITY 4
#define SIGNS_JUDGED 64
#define ASCII_LANES 16
#define ASCII_STEP ((size_t)16 * ASCII_LANES)
#define HIGH_BITS 0x8080808080808080U

/* Two Latin-1 letters are a UTF-8 sequence by chance now and then. */
#define UTF8_FOR_ONE_OTHER 4

/* Where another page has a letter for it, that letter is never the only sign in a large file. */
#define BACKSLASH 0xE0
#define RECORDS_FOR_ONE_BACKSLASH 1000
#define BACKSLASHES_ENOUGH 16

struct family_votes {
    size_t bytes;
    size_t votes[2]; /* for each family */
};

static bool is_letter(uint8_t character)
{
    return (character | 0x20) >= 'a' && (character | 0x20) <= 'z';
}

static bool is_digit(uint8_t character)
{
    return character >= '0' && character <= '9';
}

static unsigned vote_for(uint8_t character)
{
    return character == ' ' || is_digit(character) ? 2 : is_letter(character);
}

static void count_votes(struct family_votes *sum, struct span text)
{
    sum->bytes += text.size;
    for (size_t i = 0; i < text.size; i++) {
        sum->votes[FAMILY_ASCII] += vote_for(text.data[i]);
        sum->votes[FAMILY_EBCDIC] += vote_for(cp037_to_latin1[text.data[i]]);
    }
}

enum family family_of_bytes(struct span bytes)
{
    size_t step = max_size(bytes.size / (BYTES_JUDGED / PIECE_SIZE), PIECE_SIZE);
    struct family_votes sum = {0};

    for (size_t at = 0; at < bytes.size; at += step)
        count_votes(&sum, span_slice(bytes, at, PIECE_SIZE));
    return sum.votes[FAMILY_EBCDIC] > sum.votes[FAMILY_ASCII] ? FAMILY_EBCDIC : FAMILY_ASCII;
}

bool is_in_other_family(enum family family, struct span text)
{
    struct family_votes sum = {0};

    count_votes(&sum, span_slice(text, 0, PIECE_SIZE));
    return sum.bytes >= LEAST_TO_VOTE && sum.votes[!family] > sum.bytes &&
           sum.votes[!family] > SURE_MAJORITY * sum.votes[family];
}

void family_mark_foreign(enum family family, bool is_foreign[256])
{
    enum family other = family == FAMILY_ASCII ? FAMILY_EBCDIC : FAMILY_ASCII;

    for (unsigned byte = 0; byte < 256; byte++) {
        uint8_t character = family_character(other, (uint8_t)byte);

        is_foreign[byte] = character >= ' ' && character <= '~' &&
                           vote_for(family_character(family, (uint8_t)byte)) == 0;
    }
}

/* Packed digits look like ASCII, so only fields that hold characters count. A tie goes to the
 * machines on which binary records are usual. */
enum family family_of_fields(const struct schema *schema, const struct span *records, size_t count)
{
    struct family_votes sum = {0};

    for (size_t k = 0; k < count; k++)
        for (uint32_t i = ROOT_ITEM + 1; i < schema->item_count && sum.bytes < BYTES_JUDGED; i++) {
            const struct item *item = &schema->items[i];

            if (!item->is_group && item->next_view == NO_ITEM && field_is_characters(&item->type))
                count_votes(&sum,
                            span_slice(records[k], item->offset, min_size(item->size, PIECE_SIZE)));
        }
    return sum.votes[FAMILY_EBCDIC] >= sum.votes[FAMILY_ASCII] ? FAMILY_EBCDIC : FAMILY_ASCII;
}

enum variant_place {
    ANYWHERE,
    IN_WORD,   /* beside a letter, where a national page has a letter too */
    AMID_WORD, /* between two: elsewhere it is too usual in cp037 to mean anything */
};

/* The bytes for which another common page has a likelier character than cp037, or as likely a one.
 * The first row that applies is taken. */
static const struct variant {
    uint8_t byte;
    enum variant_place place;
    const char *ours;
    const char *page;
    const char *theirs;
} variants[] = {
    {0x4A, AMID_WORD, "¢", "cp273", "Ä"},  {0x5A, AMID_WORD, "!", "cp273", "Ü"},
    {0xE0, AMID_WORD, "\\", "cp273", "Ö"}, {0x7B, AMID_WORD, "#", "cp284", "Ñ"},
    {0x5B, AMID_WORD, "$", "cp277", "Å"},  {0xC0, IN_WORD, "{", "cp273", "ä"},
    {0xD0, IN_WORD, "}", "cp273", "ü"},    {0x6A, ANYWHERE, "¦", "cp273", "ö"},
    {0xA1, ANYWHERE, "~", "cp273", "ß"},   {0xE0, ANYWHERE, "\\", "cp273", "Ö"},
    {0x4A, ANYWHERE, "¢", "cp500", "["},   {0x5A, ANYWHERE, "!", "cp500", "]"},
    {0x4F, ANYWHERE, "|", "cp500", "!"},   {0xAD, ANYWHERE, "Ý", "cp1047", "["},
    {0xBD, ANYWHERE, "¨", "cp1047", "]"},  {0x5F, ANYWHERE, "¬", "cp1047", "^"},
    {0x9F, ANYWHERE, "¤", "cp1140", "€"},  {0x79, ANYWHERE, "`", "cp297", "µ"},
};

void page_mark_bytes(enum family family, bool is_sign[256])
{
    for (unsigned byte = 0; byte < 256; byte++)
        is_sign[byte] = family == FAMILY_ASCII && byte >= 0x80 && byte < 0xFF;
    for (size_t i = 0; family == FAMILY_EBCDIC && i < COUNT_OF(variants); i++)
        is_sign[variants[i].byte] = true;
}

static void sight(struct page_sighting *sign, struct page_sighting where)
{
    if (sign->count == 0 || where.first_record < sign->first_record) {
        where.count += sign->count;
        *sign = where;
    } else {
        sign->count += where.count;
    }
}

static void take_variants(struct page_evidence *evidence, struct span text,
                          struct page_sighting where)
{
    for (size_t at = 0; at < text.size; at++) {
        unsigned letters = (at > 0 && is_letter(cp037_to_latin1[text.data[at - 1]])) +
                           (at + 1 < text.size && is_letter(cp037_to_latin1[text.data[at + 1]]));
        /* A brace after a digit is the sign of a number. */
        bool may_be_sign = at > 0 && is_digit(cp037_to_latin1[text.data[at - 1]]);

        for (where.variant = 0; where.variant < COUNT_OF(variants); where.variant++) {
            const struct variant *row = &variants[where.variant];

            if (row->byte == text.data[at] && letters >= row->place &&
                !(row->place == IN_WORD && may_be_sign)) {
                sight(
                    &evidence->signs[row->byte == BACKSLASH ? SIGN_OF_BACKSLASH : SIGN_OF_VARIANT],
                    where);
                return;
            }
        }
    }
}

size_t ascii_length(struct span bytes)
{
    size_t at = 0;

    /* A loop of fixed length is one that compilers vectorise. */
    for (; at + ASCII_STEP <= bytes.size; at += ASCII_STEP) {
        uint8_t seen[ASCII_LANES] = {0};

#pragma GCC unroll 16
        for (size_t k = 0; k < ASCII_STEP; k += ASCII_LANES)
            for (size_t i = 0; i < ASCII_LANES; i++)
                seen[i] |= bytes.data[at + k + i];
        if ((load_le64(seen) | load_le64(seen + 8)) & HIGH_BITS)
            break;
    }
    while (at + sizeof(uint64_t) <= bytes.size && !(load_le64(bytes.data + at) & HIGH_BITS))
        at += sizeof(uint64_t);
    while (at < bytes.size && bytes.data[at] < 0x80)
        at++;
    return at;
}

static void take_high_bytes(struct page_evidence *evidence, struct span text,
                            struct page_sighting where)
{
    size_t judged = 0;

    for (size_t at = 0; at < text.size && judged < SIGNS_JUDGED;) {
        const uint8_t *next = text.data + at;
        uint32_t character;

        if (*next < 0x80) {
            at += ascii_length(span_from(text, at));
        } else if (*next == 0xFF) {
            at++;
        } else {
            size_t length = utf8_take(span_from(text, at), &character);

            sight(&evidence->signs[length > 0     ? SIGN_OF_UTF8
                                   : *next < 0xA0 ? SIGN_OF_CP1252
                                                  : SIGN_OF_LATIN1],
                  where);
            at += max_size(length, 1);
            judged++;
        }
    }
}

static uint64_t count_signs(const struct page_evidence *evidence)
{
    uint64_t count = 0;

    for (enum page_sign sign = 0; sign < PAGE_SIGNS; sign++)
        count += evidence->signs[sign].count;
    return count;
}

bool page_evidence_take(struct page_evidence *evidence, enum family family, struct span text,
                        uint64_t record, uint32_t item)
{
    struct page_sighting where = {1, record, item, 0};
    uint64_t before = count_signs(evidence);

    text.size = length_without_trailing(text, 0);
    for (size_t i = 0; i < text.size; i++)
        if (text.data[i] < family_blank(family) && family_character(family, text.data[i]) != '\t')
            return false;
    (family == FAMILY_EBCDIC ? take_variants : take_high_bytes)(evidence, text, where);
    return count_signs(evidence) > before;
}

void page_evidence_add(struct page_evidence *sum, const struct page_evidence *more,
                       uint64_t records_before)
{
    for (enum page_sign sign = 0; sign < PAGE_SIGNS; sign++) {
        struct page_sighting where = more->signs[sign];

        where.first_record += records_before;
        if (where.count > 0)
            sight(&sum->signs[sign], where);
    }
}

const char *page_shown(const struct page_evidence *evidence)
{
    uint64_t others = evidence->signs[SIGN_OF_LATIN1].count + evidence->signs[SIGN_OF_CP1252].count;

    if (evidence->signs[SIGN_OF_UTF8].count > UTF8_FOR_ONE_OTHER * others)
        return "utf-8";
    return others > 0 ? "latin1" : "ascii";
}

void page_evidence_take_bytes(struct page_evidence *evidence, struct span text)
{
    take_high_bytes(evidence, text, (struct page_sighting){.count = 1});
}

const struct page_sighting *page_put_doubt(const struct page_evidence *evidence, uint64_t records,
                                           const struct encoding *taken, struct buffer *text)
{
    const struct page_sighting *signs = evidence->signs;
    const struct page_sighting *backslash = &signs[SIGN_OF_BACKSLASH];
    bool has_backslashes = backslash->count * RECORDS_FOR_ONE_BACKSLASH >= records ||
                           backslash->count >= BACKSLASHES_ENOUGH;
    const struct page_sighting *seen =
        signs[SIGN_OF_VARIANT].count == 0 && has_backslashes ? backslash : &signs[SIGN_OF_VARIANT];
    const struct variant *variant = &variants[seen->variant];
    bool is_utf8 = strcmp(taken->name, "utf-8") == 0;
    bool is_ascii = strcmp(taken->name, "ascii") == 0;
    bool shows_utf8 = strcmp(page_shown(evidence), "utf-8") == 0;

    if (seen->count > 0 && strcmp(taken->name, "cp037") == 0) {
        buffer_printf(
            text,
            "the text was read as cp037, where X'%02X' is %s; in %s it is %s (try --encoding %s)",
            variant->byte, variant->ours, variant->page, variant->theirs, variant->page);
        return seen;
    }
    if (taken->family != FAMILY_ASCII ||
        !(is_utf8 || is_ascii || strcmp(taken->name, "latin1") == 0) || (is_utf8 && shows_utf8))
        return NULL;
    /* Beside Latin-1, fewer sequences than that are chance. */
    bool has_utf8 =
        !is_utf8 && (shows_utf8 || signs[SIGN_OF_UTF8].count >
                                       signs[SIGN_OF_LATIN1].count / UTF8_FOR_ONE_OTHER + 1);
    enum page_sign sign = has_utf8                          ? SIGN_OF_UTF8
                          : signs[SIGN_OF_CP1252].count > 0 ? SIGN_OF_CP1252
                                                            : SIGN_OF_LATIN1;
    const char *page = has_utf8 ? "utf-8" : sign == SIGN_OF_CP1252 ? "cp1252" : "latin1";

    if (signs[sign].count == 0 || strcmp(page, taken->name) == 0)
        return NULL;
    buffer_printf(text, "the text was read as %s, but has characters of %s (try --encoding %s)",
                  taken->name, page, page);
    return &signs[sign];
}
