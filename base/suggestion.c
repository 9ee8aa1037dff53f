/* Ranks names by the edits (insert, delete, replace, swap) that turn a word into them. */
#include "base/suggestion.h"

#define LONGEST_NAME 127

static bool same_letter(uint8_t a, uint8_t b)
{
    uint8_t lower = a | 0x20;

    return a == b || (lower >= 'a' && lower <= 'z' && lower == (b | 0x20));
}

static size_t edit_distance(struct span a, struct span b)
{
    uint8_t rows[3][LONGEST_NAME + 1] = {0};

    for (size_t j = 0; j <= b.size; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= a.size; i++) {
        const uint8_t *above = rows[(i - 1) % 3];
        uint8_t *row = rows[i % 3];

        row[0] = i;
        for (size_t j = 1; j <= b.size; j++) {
            size_t edits = above[j - 1] + !same_letter(a.data[i - 1], b.data[j - 1]);

            edits = min_size(edits, min_size(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a.data[i - 1], b.data[j - 2]) &&
                same_letter(a.data[i - 2], b.data[j - 1]))
                edits = min_size(edits, rows[(i - 2) % 3][j - 2] + 1U);
            row[j] = edits;
        }
    }
    return rows[a.size % 3][b.size];
}

struct suggestion suggestion_for(struct span word)
{
    return (struct suggestion){.word = word, .distance = (word.size + 1) / 3 + 1};
}

void suggestion_offer(struct suggestion *suggestion, const char *name)
{
    struct span offered = span_of_string(name);
    size_t distance;

    if (suggestion->word.size > LONGEST_NAME || offered.size > LONGEST_NAME)
        return;
    distance = edit_distance(suggestion->word, offered);
    if (distance < suggestion->distance) {
        suggestion->best = name;
        suggestion->distance = distance;
    }
}
