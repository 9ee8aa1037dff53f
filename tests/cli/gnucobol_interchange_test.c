/* Records that a GnuCOBOL program writes are exported, and it reads those that are imported. */
#include "tests/support/shell.h"

#include <criterion/criterion.h>

static const struct {
    const char *clauses;
    const char *values[2]; /* as COBOL and CSV both write them */
} fields[] = {
    {"PIC X(6)", {"Ab c", "Z"}},
    {"PIC 9(3)V9", {"12.5", "0.0"}},
    {"PIC S9(3)", {"-120", "999"}},
    {"PIC S9(3) SIGN LEADING", {"-901", "17"}},
    {"PIC S99 SIGN LEADING SEPARATE", {"-7", "42"}},
    {"PIC SV99 SIGN TRAILING SEPARATE", {"-0.05", "0.99"}},
    {"PIC 99PPP", {"12000", "1000"}},
    {"PIC S9(25)V9(6) COMP-3", {"-1234567890123456789012345.678901", "0.000001"}},
    {"PIC 9(4) COMP-3", {"9999", "10"}},
    {"PIC 9(4) COMP-6", {"1234", "5"}},
    {"PIC S9(4) COMP", {"-9999", "258"}},
    {"PIC S9(16)V99 BINARY", {"-9999999999999999.99", "0.01"}},
    {"PIC 9(4) COMP-5", {"258", "9999"}},
    {"PIC S9(9) COMP-5", {"-123456789", "1"}},
    {"PIC 9(6) COMP-X", {"999999", "256"}},
    {"COMP-1", {"-6.5", "0.25"}},
    {"COMP-2", {"1048577.125", "-0.5"}},
    {"PIC $$,$$9.99CR", {"-1234.50", "0.07"}},
    {"PIC -ZZ9.9", {"-3.5", "120.0"}},
    {"PIC **9+", {"-4", "55"}},
};

static const char *literal_of(size_t field, size_t record)
{
    return scratch_format(field == 0 ? "'%s'" : "%s", fields[field].values[record]);
}

/* It writes written.dat, and then compares imported.dat with the same values, field by field. */
static void write_program(void)
{
    struct buffer text = {0};

    buffer_printf(&text, "IDENTIFICATION DIVISION. PROGRAM-ID. SWAP.\nENVIRONMENT DIVISION. "
                         "INPUT-OUTPUT SECTION. FILE-CONTROL.\n"
                         "SELECT F ASSIGN TO PATH ORGANIZATION SEQUENTIAL.\nDATA DIVISION. FILE "
                         "SECTION. FD F.\nCOPY 'layout.cpy'.\n"
                         "WORKING-STORAGE SECTION.\n01 PATH PIC X(20).\n01 V PIC S9(25)V9(6).\n"
                         "PROCEDURE DIVISION.\nMOVE 'written.dat' TO PATH. OPEN OUTPUT F.\n");
    for (size_t record = 0; record < 2; record++) {
        for (size_t i = 0; i < COUNT_OF(fields); i++)
            buffer_printf(&text, "MOVE %s TO F%zu.\n", literal_of(i, record), i);
        buffer_printf(&text, "WRITE R.\n");
    }
    buffer_printf(&text, "CLOSE F. MOVE 'imported.dat' TO PATH. OPEN INPUT F.\n");
    for (size_t record = 0; record < 2; record++) {
        buffer_printf(&text, "READ F. DISPLAY F0.\n");
        for (size_t i = 1; i < COUNT_OF(fields); i++)
            buffer_printf(&text, "MOVE F%zu TO V.\nIF V NOT = %s DISPLAY 'F%zu ' V END-IF.\n", i,
                          literal_of(i, record), i);
    }
    buffer_printf(&text, "CLOSE F. STOP RUN.\n");
    scratch_write("program.cob", scratch_keep(&text));
}

Test(gnucobol_interchange, both_sides_read_what_the_other_writes)
{
    const char *form = scratch_format(
        "-b layout.cpy --encoding ascii --framing fixed --overpunch ascii --float ieee --comp5 %s",
        __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "little" : "big");
    struct buffer book = {0};
    struct buffer table = {0};

    if (shell_run("command -v cobc").status != 0)
        cr_skip_test("GnuCOBOL is not installed");
    buffer_printf(&book, "01 R.\n");
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        buffer_printf(&book, " 05 F%zu %s.\n", i, fields[i].clauses);
    for (size_t row = 0; row < 3; row++)
        for (size_t i = 0; i < COUNT_OF(fields); i++)
            buffer_printf(&table, "%s%s",
                          row ? fields[i].values[row - 1] : scratch_format("F%zu", i),
                          i + 1 < COUNT_OF(fields) ? "," : "\r\n");
    scratch_write("layout.cpy", scratch_keep(&book));
    scratch_write("a.csv", scratch_keep(&table));
    write_program();

    shell_expect(0, "cobz import %s a.csv -o imported.dat", form);
    cr_assert_str_eq(shell_expect(0, "unset CFLAGS LDFLAGS; cobc -x -free -O0 -w "
                                     "-fbinary-size=2-4-8 program.cob && ./program")
                         .out,
                     "Ab c  \nZ     \n");
    cr_assert_str_eq(shell_expect(0, "cobz export %s written.dat", form).out,
                     (const char *)scratch_read("a.csv").data);
    shell_expect(0, "cmp written.dat imported.dat");
}
