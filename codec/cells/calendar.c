/* Dates and times as counts. A date is converted once for each run of equal ones. */
#include "codec/cells/calendar.h"

#define NO_DATE UINT64_MAX
#define LAST_DAY 3652364 /* 31 December 9999 */

static ALWAYS_INLINE bool count_time(unsigned digit_count, uint32_t digits, uint64_t *count)
{
    uint32_t seconds = digit_count == 6 ? digits % 100 : 0;
    uint32_t clock = digit_count == 6 ? digits / 100 : digits;
    uint32_t minutes = clock / 100 * 60 + clock % 100;

    *count = digit_count == 6 ? minutes * 60 + seconds : minutes;
    return (seconds < 60) & (clock % 100 < 60) & (clock < 2400);
}

static ALWAYS_INLINE void count_all(enum date_order order, unsigned time_digits, uint64_t *values,
                                    uint8_t *restrict odd, size_t count)
{
    uint64_t day_length = time_digits == 6 ? 86400 : time_digits ? 1440 : 1;
    uint64_t last_date = NO_DATE;
    uint32_t days = 0;
    bool is_date = false;

    for (size_t i = 0; i < count; i++) {
        uint64_t date = values[i];
        uint64_t time = 0;

        if (time_digits) {
            date = time_digits == 6 ? values[i] / 1000000 : values[i] / 10000;
            time = values[i] - date * (time_digits == 6 ? 1000000 : 10000);
            odd[i] |= !count_time(time_digits, (uint32_t)time, &time);
        }
        if (date != last_date) {
            last_date = date;
            is_date = order
                          ? date <= UINT32_MAX && date_digits_to_days(order, (uint32_t)date, &days)
                          : date == 0;
        }
        odd[i] |= !is_date || date == NO_DATE;
        values[i] = days * day_length + time;
    }
}

void calendar_count(const struct notation *notation, uint64_t *values, uint8_t *odd, size_t count)
{
    if (notation->time_digits == 6)
        count_all(notation->date, 6, values, odd, count);
    else if (notation->time_digits == 0)
        count_all(notation->date, 0, values, odd, count);
    else
        count_all(notation->date, 4, values, odd, count);
}

static ALWAYS_INLINE uint32_t spell_clock(uint32_t minutes)
{
    return minutes + minutes / 60 * 40;
}

static ALWAYS_INLINE void spell(enum date_order order, unsigned time_digits, uint64_t *values,
                                size_t count)
{
    const uint32_t day_length = time_digits == 6 ? 86400 : time_digits ? 1440 : 1;
    const uint64_t unit = time_digits == 6 ? 1000000 : time_digits ? 10000 : 1;
    uint64_t last_days = NO_DATE;
    uint32_t date = 0;

    for (size_t i = 0; i < count; i++) {
        uint64_t days = order ? values[i] / day_length : 0;
        uint32_t time = (uint32_t)(values[i] - days * day_length);

        if (order && days != last_days) {
            last_days = days;
            if (days > LAST_DAY || !date_days_to_digits(order, (uint32_t)days, &date))
                date = 0;
        }
        values[i] = date * unit + (time_digits == 6 ? spell_clock(time / 60) * 100 + time % 60
                                                    : spell_clock(time));
    }
}

void calendar_spell(const struct notation *notation, uint64_t *values, size_t count)
{
    if (notation->time_digits == 6)
        spell(notation->date, 6, values, count);
    else if (notation->time_digits == 0)
        spell(notation->date, 0, values, count);
    else if (notation->date)
        spell(notation->date, 4, values, count);
    else
        spell(DATE_NONE, 4, values, count);
}
