/* A passage is text and a sorted list of the pieces that it was put together from. */
#include "parser/passage.h"

struct piece {
    uint32_t at;
    uint32_t origin;
};

void passage_put(struct passage *passage, struct span text, uint32_t origin)
{
    struct piece piece = {passage->text.size, origin};

    if (text.size == 0)
        return;
    buffer_put(&passage->pieces, &piece, sizeof piece);
    buffer_put(&passage->text, text.data, text.size);
}

/* The piece that holds byte `at`, and how many of its bytes are left from there. */
static uint32_t origin_of(const struct passage *passage, size_t at, size_t *left)
{
    const struct piece *pieces = (const struct piece *)passage->pieces.data;
    size_t count = passage->pieces.size / sizeof *pieces;
    size_t low = 0;
    size_t high = count;

    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;

        if (pieces[middle].at <= at)
            low = middle;
        else
            high = middle;
    }
    *left = high < count ? pieces[high].at - at : SIZE_MAX;
    return count > 0 ? pieces[low].origin + (at - pieces[low].at) : 0;
}

void passage_copy(struct passage *passage, const struct passage *from, struct span part)
{
    while (part.size > 0) {
        size_t left;
        uint32_t origin = origin_of(from, part.data - from->text.data, &left);

        passage_put(passage, span_slice(part, 0, left), origin);
        part = span_from(part, left);
    }
}

struct place passage_place(const struct passage *passage, struct span part)
{
    size_t left;
    uint32_t origin = origin_of(passage, part.data - passage->text.data, &left);

    return (struct place){origin, origin + min_size(part.size, left)};
}

void passage_free(struct passage *passage, struct sources *sources)
{
    sources->arena.failed |= passage->text.failed || passage->pieces.failed;
    buffer_free(&passage->text);
    buffer_free(&passage->pieces);
}
