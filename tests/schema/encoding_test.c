/* Code pages, built in and from iconv. */
#include "schema/encoding.h"

#include <criterion/criterion.h>

Test(encoding, built_in_cp037_agrees_with_iconv_both_ways)
{
    struct encoding reference;
    cobz_error error;

    cr_assert(encoding_open(&reference, "EBCDIC-CP-US", &error), "%s", error.message);
    for (unsigned byte = 0; byte < 256; byte++)
        cr_assert(reference.to_unicode[byte] == cp037_to_latin1[byte] &&
                  latin1_to_cp037[cp037_to_latin1[byte]] == byte);
}

Test(encoding, page_is_found_by_any_usual_name)
{
    static const struct {
        const char *name;
        enum family family;
        uint32_t character;
        int byte;
    } cases[] = {
        {"EBCDIC", FAMILY_EBCDIC, '[', 0xBA},  {"cp1047", FAMILY_EBCDIC, '[', 0xAD},
        {"IBM-500", FAMILY_EBCDIC, '[', 0x4A}, {"1140", FAMILY_EBCDIC, 0x20AC, 0x9F},
        {"cp277", FAMILY_EBCDIC, 0xC6, 0x7B},  {"windows-1252", FAMILY_ASCII, 0x20AC, 0x80},
        {"ascii", FAMILY_ASCII, 0xE9, -1},
    };
    struct encoding encoding;
    cobz_error error;

    for (size_t i = 0; i < COUNT_OF(cases); i++)
        cr_expect(encoding_open(&encoding, cases[i].name, &error) &&
                      encoding.family == cases[i].family &&
                      encoding_byte(&encoding, cases[i].character) == cases[i].byte,
                  "%s", cases[i].name);
}

Test(encoding, name_of_no_single_byte_page_is_wrong_usage)
{
    static const char *const names[] = {"", "nonsense", "cp99999", "utf-16", "ascii//TRANSLIT"};
    struct encoding encoding;
    cobz_error error;

    for (size_t i = 0; i < COUNT_OF(names); i++)
        cr_expect(!encoding_open(&encoding, names[i], &error) && error.status == COBZ_ERROR_USAGE,
                  "%s", names[i]);
}
