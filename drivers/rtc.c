#include "drivers/rtc.h"
#include "lib/x86.h"

enum { CMOS_INDEX = 0x70, CMOS_DATA = 0x71 };
enum { SECOND = 0, MINUTE = 2, HOUR = 4, DAY = 7, MONTH = 8, YEAR = 9 };

#define DAYS_FROM_1970_TO_2000 10957

/* The BIOS leaves the clock in binary-coded decimal, with a 24-hour day. */
static uint32_t field(uint8_t index)
{
    outb(CMOS_INDEX, index);
    uint8_t digits = inb(CMOS_DATA);
    return digits / 16 * 10 + digits % 16;
}

static uint32_t read_calendar(void)
{
    static const uint16_t days_before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    uint32_t year = field(YEAR), month = (field(MONTH) - 1) % 12;
    uint32_t leap_days = (year + 3 + (month >= 2)) / 4;
    uint32_t days =
        DAYS_FROM_1970_TO_2000 + year * 365 + leap_days + days_before[month] + field(DAY) - 1;
    return ((days * 24 + field(HOUR)) * 60 + field(MINUTE)) * 60 + field(SECOND);
}

uint32_t rtc_now(void)
{
    /* The fields change once a second, so at most one of three readings is torn. */
    uint32_t first = read_calendar();
    return first == read_calendar() ? first : read_calendar();
}
