/* Error messages. */
#include "base/error.h"
#include "base/span.h"

#include <criterion/criterion.h>

Test(error, prefix_keeps_the_status_and_the_cause)
{
    cobz_error error;

    error_format(&error, COBZ_ERROR_DATA, "bad digit %d", 7);
    error_prefix(&error, "record %d", 12);
    cr_assert_eq(error.status, COBZ_ERROR_DATA);
    cr_assert_str_eq(error.message, "record 12: bad digit 7");
}

Test(error, long_message_is_cut_to_fit)
{
    cobz_error error;

    error_format(&error, COBZ_ERROR_IO, "%900s", "x");
    error_prefix(&error, "%300s", "y");
    cr_assert_eq(strlen(error.message), sizeof error.message - 1);
}
