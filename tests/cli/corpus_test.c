/* Round trips of real files, where folders of them lie beside the project. */
#include "tests/support/shell.h"

#include <criterion/criterion.h>
#include <glob.h>

static void round_trip_all(const char *pattern, const char *flags)
{
    glob_t found;

    if (glob(pattern, 0, NULL, &found) != 0)
        cr_skip_test("there is no %s", pattern);
    for (size_t i = 0; i < found.gl_pathc; i++)
        shell_expect(0,
                     "set -e; data=\"$ROOT/%s\"; cobz compress %s -b \"${data%%/*}/layout.cpy\" "
                     "\"$data\" -fo a.cobz; cobz decompress a.cobz -fo back; cmp \"$data\" back",
                     found.gl_pathv[i], flags);
    globfree(&found);
}

Test(cli_corpus, large_files_come_back_by_default)
{
    round_trip_all("../shared/corpus/*/data.dat", "");
}

Test(cli_corpus, large_files_come_back_from_lyons)
{
    round_trip_all("../shared/corpus/*/data.dat", "-m lyons");
}

Test(cli_corpus, small_files_come_back)
{
    static const char *const flags[] = {"", "-m lyons", "-m lyons-1980"};

    for (size_t i = 0; i < COUNT_OF(flags); i++)
        round_trip_all("../shared/small/*/data.dat", flags[i]);
}
