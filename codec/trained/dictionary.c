/* Reading a dictionary, and indexing its values. */
#include "codec/trained/dictionary.h"

#include <stdlib.h>

static bool make_index(struct dictionary *dictionary, struct byte_reader *in)
{
    dictionary->slot_mask = low_bits(bit_length(dictionary->count) + 2);
    dictionary->slots = calloc((size_t)dictionary->slot_mask + 1, sizeof *dictionary->slots);
    for (uint32_t i = 0; dictionary->slots && i < dictionary->count; i++) {
        uint32_t at = value_hash(dictionary_value(dictionary, i), dictionary->size) >> 32;

        while (dictionary->slots[at & dictionary->slot_mask])
            at++;
        dictionary->slots[at & dictionary->slot_mask] = i + 1;
    }
    for (uint32_t i = 0;
         dictionary->code.decoder.table && i < dictionary->count + dictionary->has_escape; i++)
        if (huffman_length(dictionary->code.words[i]) == 0)
            read_fail(in);
    return dictionary->slots;
}

bool trained_dictionary_read(struct dictionary *dictionary, uint32_t size, struct byte_reader *in)
{
    dictionary->size = size;
    dictionary->count = read_at_most(in, DICTIONARY_MAX_VALUES);
    if (dictionary->count == 0)
        return true;
    dictionary->has_escape = read_at_most(in, 1);
    dictionary->values = read_bytes(in, (uint64_t)dictionary->count * size).data;
    return prefix_code_read(&dictionary->code, dictionary->count + dictionary->has_escape,
                            HUFFMAN_MAX_BITS, in) &&
           (in->failed || make_index(dictionary, in));
}

void trained_dictionary_free(struct dictionary *dictionary)
{
    prefix_code_free(&dictionary->code);
    free(dictionary->slots);
}
