/* Telling EBCDIC from ASCII, and ASCII from its extensions. */
#include "codec/survey/inquiry.h"

#define BYTES_JUDGED 4096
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

static size_t utf8_length(struct span bytes)
{
    uint8_t lead = bytes.data[0];
    size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;

    if (lead < 0xC2 || lead > 0xF4 || length > bytes.size)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((bytes.data[i] & 0xC0) != 0x80)
            return 0;
    return length;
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
    for (size_t at = 0; at < text.size && tally->utf8 + tally->other_high < 64;) {
        const uint8_t *next = text.data + at;

        if (text.size - at >= 32 && !((load_le64(next) | load_le64(next + 8) |
                                       load_le64(next + 16) | load_le64(next + 24)) &
                                      HIGH_BITS)) {
            at += 32;
        } else if (*next < 0x80 || *next == 0xFF) {
            at++;
        } else {
            size_t length = utf8_length(span_from(text, at));

            tally->utf8 += length > 0;
            tally->other_high += length == 0;
            at += max_size(length, 1);
        }
    }
}

/* Packed digits look like ASCII, so only fields that hold characters may vote. */
static void count_in_fields(const struct inquiry *inquiry, struct span record, struct tally *tally)
{
    const struct schema *schema = inquiry->schema;

    for (uint32_t i = 1; i < schema->item_count && tally->bytes < BYTES_JUDGED; i++) {
        const struct item *item = &schema->items[i];
        bool is_body = !item->is_group && item->next_view != NO_ITEM;

        if (!item->is_group && !is_body && !item->type.national &&
            (item->type.kind <= FIELD_ZONED || item->type.kind == FIELD_EDITED)) {
            struct span text = span_slice(record, item->offset, min_size(item->size, PIECE_SIZE));

            count_votes(tally, text);
            count_high_bytes(tally, text);
        }
    }
}

static void count_in_sample(struct span sample, struct tally *tally)
{
    size_t step = max_size(sample.size / (BYTES_JUDGED / PIECE_SIZE), PIECE_SIZE);

    for (size_t at = 0; at < sample.size; at += step)
        count_votes(tally, span_slice(sample, at, PIECE_SIZE));
}

void find_encoding(struct inquiry *inquiry)
{
    struct survey *survey = inquiry->survey;
    bool has_binary = inquiry->schema && !inquiry->display_only;
    struct tally tally = {0};
    struct encoding before = survey->encoding;
    cobz_error unused;

    if (!inquiry->options->encoding) {
        for (size_t i = 0; has_binary && i < inquiry->pick_count; i++)
            count_in_fields(inquiry, inquiry->picks[i], &tally);
        if (!has_binary || inquiry->pick_count == 0)
            count_in_sample(inquiry->sample.bytes, &tally);
        bool ebcdic = tally.votes[FAMILY_EBCDIC] + has_binary > tally.votes[FAMILY_ASCII];

        if (!ebcdic && !has_binary && !framing_has_headers(&survey->framing))
            count_high_bytes(&tally, inquiry->sample.bytes);
        (void)encoding_open(&survey->encoding,
                            ebcdic                              ? "cp037"
                            : tally.utf8 > 4 * tally.other_high ? "utf-8"
                            : tally.other_high > 0              ? "latin1"
                                                                : "ascii",
                            &unused);
        survey->encoding.overpunch = before.overpunch;
        survey->encoding.little_endian = before.little_endian;
        survey->encoding.ieee_float = before.ieee_float;
    }
    survey->framing.family = survey->types.family = survey->encoding.family;
}
