/* A file that is something else, or was transferred as text, is named as such. */
#include "tests/support/shell.h"

#include <criterion/criterion.h>

Test(foreign, other_compressors_files_are_named)
{
    assert_contains(shell_expect(1, "echo hello | gzip | cobz -d").err, "this is a gzip file");
    assert_contains(shell_expect(1, "printf 'PK\\003\\004' | cobz -d").err, "this is a zip file");
    assert_contains(shell_expect(1, "echo hello | cobz -d").err, "not a .cobz file, or");
}

Test(foreign, a_transfer_in_text_mode_is_named)
{
    static const char *const transfers[] = {"LC_ALL=C sed 's/$/\\r/'", "iconv -f latin1 -t utf-8",
                                            "iconv -f latin1 -t IBM037",
                                            "iconv -f IBM037 -t latin1"};
    struct span noise = scratch_noise(20000, 1);

    scratch_write("data", noise);
    shell_expect(0, "cobz compress data");
    for (size_t i = 0; i < COUNT_OF(transfers); i++)
        assert_contains(shell_expect(1, "%s <data.cobz | cobz test", transfers[i]).err,
                        "in binary mode");
}
