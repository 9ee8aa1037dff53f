/* Telling EBCDIC from ASCII, and ASCII from its extensions. */
#include "base/utf8.h"
#include "codec/survey/inquiry.h"

#define BYTES_JUDGED 4096
#define HIGH_BYTES_JUDGED 64
#define PIECE_SIZE 128
#define HIGH_BITS 0x8080808080808080U

struct tally {
    size_t bytes;
    size_t votes[2]; /* for each family */
    size_t utf8;     /* sequences */
    size_t other_high;
};

static unsigned vote_for(uint8_t character)
{
    if (character == ' ' || (character >= '0' && character <= '9'))
        return 2;
    return (character | 0x20) >= 'a' && (character | 0x20) <= 'z';
}

static void count_votes(struct tally *tally, struct span text)
{
    tally->bytes += text.size;
    for (size_t i = 0; i < text.size; i++) {
        tally->votes[FAMILY_ASCII] += vote_for(text.data[i]);
        tally->votes[FAMILY_EBCDIC] += vote_for(cp037_to_latin1[text.data[i]]);
    }
}

static void count_high_bytes(struct tally *tally, struct span text)
{
    for (size_t at = 0; at < text.size && tally->utf8 + tally->other_high < HIGH_BYTES_JUDGED;) {
        const uint8_t *next = text.data + at;

        if (text.size - at >= 32 && !((load_le64(next) | load_le64(next + 8) |
                                       load_le64(next + 16) | load_le64(next + 24)) &
                                      HIGH_BITS)) {
            at += 32;
        } else if (*next < 0x80 || *next == 0xFF) {
            at++;
        } else {
            uint32_t character;
            size_t length = utf8_take(span_from(text, at), &character);

            tally->utf8 += length > 0;
            tally->other_high += length == 0;
            at += max_size(length, 1);
        }
    }
}

/* Packed digits look like ASCII or its extensions, so only fields that hold characters count. */
static bool holds_characters(const struct item *item)
{
    return !item->is_group && item->next_view == NO_ITEM && !item->type.national &&
           !item->type.utf8 && (item->type.kind <= FIELD_ZONED || item->type.kind == FIELD_EDITED);
}

static void count_in_fields(const struct inquiry *inquiry, struct span record, struct tally *tally)
{
    const struct schema *schema = inquiry->schema;

    for (uint32_t i = 1; i < schema->item_count && tally->bytes < BYTES_JUDGED; i++) {
        const struct item *item = &schema->items[i];

        if (holds_characters(item))
            count_votes(tally, span_slice(record, item->offset, min_size(item->size, PIECE_SIZE)));
    }
}

/* Accents may be rare, so every pick is searched. */
static void count_high_bytes_in_fields(const struct inquiry *inquiry, struct tally *tally)
{
    const struct schema *schema = inquiry->schema;

    for (uint32_t i = 1; i < schema->item_count; i++) {
        const struct item *item = &schema->items[i];

        if (item->type.kind == FIELD_TEXT && holds_characters(item))
            for (size_t k = 0; k < inquiry->pick_count; k++)
                count_high_bytes(tally, span_slice(inquiry->picks[k], item->offset, item->size));
    }
}

static void count_in_sample(struct span sample, struct tally *tally)
{
    size_t step = max_size(sample.size / (BYTES_JUDGED / PIECE_SIZE), PIECE_SIZE);

    for (size_t at = 0; at < sample.size; at += step)
        count_votes(tally, span_slice(sample, at, PIECE_SIZE));
}

static const char *judge_encoding(const struct inquiry *inquiry)
{
    bool has_binary = inquiry->schema && !inquiry->display_only;
    struct tally tally = {0};

    for (size_t i = 0; has_binary && i < inquiry->pick_count; i++)
        count_in_fields(inquiry, inquiry->picks[i], &tally);
    if (!has_binary || inquiry->pick_count == 0)
        count_in_sample(inquiry->sample.bytes, &tally);
    if (tally.votes[FAMILY_EBCDIC] + has_binary > tally.votes[FAMILY_ASCII])
        return "cp037";
    if (has_binary)
        count_high_bytes_in_fields(inquiry, &tally);
    else if (!framing_has_headers(&inquiry->survey->framing))
        count_high_bytes(&tally, inquiry->sample.bytes);
    if (tally.utf8 > 4 * tally.other_high)
        return "utf-8";
    return tally.other_high > 0 ? "latin1" : "ascii";
}

void find_encoding(struct inquiry *inquiry)
{
    struct survey *survey = inquiry->survey;
    cobz_error unused;

    if (!inquiry->options->encoding)
        (void)encoding_change_page(&survey->encoding, judge_encoding(inquiry), &unused);
    survey->framing.family = survey->types.family = survey->encoding.family;
}
