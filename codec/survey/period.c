/* Finding a period by comparing bytes with those some way on. */
#include "codec/survey/period.h"

#define PIECE_SIZE 64
#define LANES 16
#define LEAST_PERIOD 4
#define LEAST_LEAD (PERIOD_SCALE / 32)
#define SHORT_LIST 8
#define ROUGH_PIECES 8
#define FINE_PIECES 128

static unsigned misses_in(struct span bytes, size_t distance, size_t pieces)
{
    if (bytes.size < distance + max_size(distance, PIECE_SIZE))
        return PERIOD_SCALE;
    size_t room = bytes.size - distance - PIECE_SIZE;
    size_t step = max_size(min_size(room, (size_t)64 << 10) / pieces, PIECE_SIZE) | 1;
    size_t misses = 0;
    size_t compared = 0;

    /* Loops of fixed length with narrow sums are those that compilers vectorise. */
    for (size_t at = 0; at <= room && compared < pieces * PIECE_SIZE;) {
        uint8_t matches[LANES] = {0};
        size_t taken = 0;

        for (; at <= room && taken < ROUGH_PIECES; at += step, taken++)
#pragma GCC unroll 4
            for (size_t k = 0; k < PIECE_SIZE; k += LANES)
                for (size_t i = 0; i < LANES; i++)
                    matches[i] += bytes.data[at + k + i] == bytes.data[at + distance + k + i];
        compared += taken * PIECE_SIZE;
        misses += taken * PIECE_SIZE;
        for (size_t i = 0; i < LANES; i++)
            misses -= matches[i];
    }
    return (unsigned)(misses * PERIOD_SCALE / max_size(compared, 1));
}

unsigned period_misses(struct span bytes, size_t distance)
{
    return misses_in(bytes, distance, FINE_PIECES);
}

struct candidate {
    size_t distance;
    unsigned misses;
};

/* Keeps the list in order, best first. */
static void offer(struct candidate *list, struct candidate candidate)
{
    size_t at = SHORT_LIST;

    for (; at > 0 && candidate.misses < list[at - 1].misses; at--)
        if (at < SHORT_LIST)
            list[at] = list[at - 1];
    if (at < SHORT_LIST)
        list[at] = candidate;
}

/* Runs of one byte favour any short distance, so what counts is the lead over the neighbours. */
static unsigned lead_of(struct span bytes, size_t distance)
{
    size_t around =
        min_size(period_misses(bytes, distance - 1), period_misses(bytes, distance + 1));
    unsigned misses = period_misses(bytes, distance);

    return around > misses && around < PERIOD_SCALE ? (unsigned)around - misses : 0;
}

bool period_stands_out(struct span bytes, size_t distance)
{
    return distance > 0 && lead_of(bytes, distance) > LEAST_LEAD;
}

/* Multiples of a period do about as well as it does; the step of a table in it does worse. */
static size_t least_divisor(struct span bytes, size_t least, struct candidate best)
{
    for (size_t parts = best.distance / LEAST_PERIOD; parts > 1; parts--) {
        size_t divisor = best.distance / parts;

        if (best.distance % parts == 0 && divisor >= least && period_stands_out(bytes, divisor) &&
            (PERIOD_SCALE - period_misses(bytes, divisor)) * 5 > (PERIOD_SCALE - best.misses) * 3 &&
            lead_of(bytes, divisor) * 2 > lead_of(bytes, best.distance))
            return divisor;
    }
    return best.distance;
}

static size_t best_of(struct span bytes, size_t least, struct candidate *list)
{
    struct candidate best = {0, PERIOD_SCALE};

    for (size_t i = 0; i < SHORT_LIST && list[i].distance > 0; i++) {
        list[i].misses = period_misses(bytes, list[i].distance);
        if (list[i].misses < best.misses && period_stands_out(bytes, list[i].distance))
            best = list[i];
    }
    return least_divisor(bytes, least, best);
}

struct periods periods_find(struct span bytes, size_t least, size_t middle, size_t most)
{
    struct candidate all[SHORT_LIST];
    struct candidate longer[SHORT_LIST];

    for (size_t i = 0; i < SHORT_LIST; i++)
        all[i] = longer[i] = (struct candidate){0, PERIOD_SCALE};
    least = max_size(least, LEAST_PERIOD);

    unsigned before = misses_in(bytes, least - 1, ROUGH_PIECES);

    for (size_t distance = least; distance <= most && distance < bytes.size / 2; distance++) {
        unsigned misses = misses_in(bytes, distance, ROUGH_PIECES);

        if (misses + LEAST_LEAD < before)
            offer(all, (struct candidate){distance, misses});
        if (misses + LEAST_LEAD < before && distance > middle)
            offer(longer, (struct candidate){distance, misses});
        before = misses;
    }
    size_t best = best_of(bytes, least, all);

    return (struct periods){
        best, best <= middle ? best_of(bytes, max_size(middle + 1, least), longer) : 0};
}
