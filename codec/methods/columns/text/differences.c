/* The text is a bitmap of the places that vary, and then each such place of all the entries. */
#include "codec/methods/columns/text/differences.h"

#include "codec/entropy/bit_writer.h"

/* Records of several sources often take turns. A longer search finds only chance likeness. */
#define CANDIDATES 24
#define STEADY_BONUS 4 /* equal bytes, for the distance that the row before had */
#define GROUP 16

/* Lists the places that the bitmap has set, and returns their number. */
static size_t list_places(const uint8_t *bitmap, size_t size, uint32_t *places)
{
    size_t count = 0;

    for (size_t at = 0; at < size; at++) {
        places[count] = (uint32_t)at;
        count += bitmap[at / 8] >> at % 8 & 1;
    }
    return count;
}

static void mark_varying(struct cells cells, uint8_t *bitmap)
{
    for (size_t at = 0; at < cells.size; at += 8) {
        uint64_t first = load_le64(cell_at(cells, 0) + at);
        uint64_t varying = 0;

        for (size_t i = 1; i < cells.count; i++)
            varying |= load_le64(cell_at(cells, i) + at) ^ first;
        bitmap[at / 8] = 0;
        for (size_t i = 0; i < min_size(8, cells.size - at); i++)
            bitmap[at / 8] |= ((uint8_t)(varying >> 8 * i) != 0) << i;
    }
}

/* `size` is a multiple of GROUP. */
static size_t count_equal(const uint8_t *a, const uint8_t *b, size_t size)
{
    size_t count = 0;

    for (size_t at = 0; at < size; at += GROUP) {
        uint8_t some = 0;

        for (size_t i = 0; i < GROUP; i++)
            some += a[at + i] == b[at + i];
        count += some;
    }
    return count;
}

static uint8_t nearest_like(const uint8_t *row, size_t stride, size_t earlier, size_t last)
{
    size_t most = 0;
    uint8_t best = 0;

    for (size_t distance = 0; distance < min_size(earlier, CANDIDATES); distance++) {
        size_t equal = count_equal(row, row - (distance + 1) * stride, stride) +
                       (distance == last ? STEADY_BONUS : 0);

        if (equal > most) {
            most = equal;
            best = (uint8_t)distance;
        }
    }
    return best;
}

bool differences_take(struct cells cells, struct buffer *memory, uint8_t *distances,
                      struct buffer *text)
{
    const size_t bitmap_size = bytes_for_bits(cells.size);
    const size_t others = cells.count - 1;
    uint8_t *bitmap = buffer_renew(text, bitmap_size + others * cells.size);
    uint32_t *places =
        buffer_renew(memory, cells.size * sizeof *places + cells.count * (cells.size + GROUP));

    if (!bitmap || !places)
        return false;
    mark_varying(cells, bitmap);

    const size_t count = list_places(bitmap, cells.size, places);
    const size_t stride = (count + GROUP - 1) / GROUP * GROUP;
    uint8_t *row = (uint8_t *)(places + cells.size);
    for (size_t i = 0; i < cells.count; i++, row += stride) {
        for (size_t n = 0; n < stride; n++)
            row[n] = n < count ? cell_at(cells, i)[places[n]] : 0;
        if (i == 0)
            continue;
        distances[i - 1] = nearest_like(row, stride, i, i > 1 ? distances[i - 2] : 0);

        const uint8_t *like = row - (distances[i - 1] + (size_t)1) * stride;
        for (size_t n = 0; n < count; n++)
            bitmap[bitmap_size + n * others + i - 1] = row[n] - like[n];
    }
    text->size = bitmap_size + count * others;
    return true;
}

bool differences_add(struct span text, const uint8_t *distances, size_t count, size_t size,
                     struct buffer *memory, uint8_t *entries)
{
    const size_t bitmap_size = bytes_for_bits(size);
    uint32_t *places = buffer_renew(memory, size * sizeof *places);

    if (!places || text.size < bitmap_size)
        return false;

    const size_t varying = list_places(text.data, size, places);
    if (text.size != bitmap_size + varying * (count - 1))
        return false;
    for (size_t i = 1; i < count; i++) {
        const uint8_t *differences = text.data + bitmap_size + i - 1;
        uint8_t *entry = entries + i * size;

        if (distances[i - 1] >= i)
            return false;
        memcpy(entry, entry - (distances[i - 1] + (size_t)1) * size, size);
        for (size_t n = 0; n < varying; n++)
            entry[places[n]] += differences[n * (count - 1)];
    }
    return true;
}
