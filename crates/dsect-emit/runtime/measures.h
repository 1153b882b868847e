/* Dates, times, durations, scales and binary floating point. */
#ifndef DSECT_MEASURES_1
#define DSECT_MEASURES_1

#include <string.h>

struct dsect_date {
    uint16_t year;
    uint8_t month, day;
};

struct dsect_time {
    uint8_t hour, minute, second;
    uint32_t microsecond;
};

struct dsect_duration {
    uint64_t seconds;
    uint32_t nanoseconds;
};

/* The digits are in two's complement, and the point is before the last `places` of them. */
struct dsect_exact {
    struct dsect_wide digits;
    unsigned places;
};

enum dsect_stored {
    dsect_as_unsigned, dsect_as_signed, dsect_as_littleunsigned, dsect_as_littlesigned,
    dsect_as_packed, dsect_as_zoned, dsect_as_halves, dsect_as_ebcdic, dsect_as_ascii,
    dsect_as_yearday
};

/* A field is stored as its picture, or as a count of units of `high` and `low`, with `places`. */
#define DSECT_METER                                                                              \
    const void *block, size_t offset, size_t length, enum dsect_stored stored,                   \
        const char *picture, uint64_t high, uint64_t low, unsigned places

/* The number for each of the letters "cymdhst", and 10 to the power of its count of digits. */
static inline bool dsect_load_picture(const uint8_t *bytes, size_t length, enum dsect_stored stored,
                                      const char *picture, uint64_t *numbers, uint64_t *sizes) {
    static const char letters[] = "cymdhst", separators[] = "-/:.";
    static const uint8_t in_ebcdic[] = {0x60, 0x61, 0x7A, 0x4B}, in_ascii[] = {0x2D, 0x2F, 0x3A, 0x2E};
    for (size_t i = 0; i < 7; i++)
        numbers[i] = 0, sizes[i] = 1;
    for (size_t i = 0; picture[i]; i++) {
        const char *letter = strchr(letters, picture[i]), *separator = strchr(separators, picture[i]);
        unsigned byte = bytes[stored == dsect_as_halves ? i / 2 : i], digit;
        if (separator) {
            if (byte != (stored == dsect_as_ascii ? in_ascii : in_ebcdic)[separator - separators])
                return false;
            continue;
        }
        /* 0xD400 has a bit for each plus sign. */
        digit = stored == dsect_as_halves                   ? (i % 2 ? byte : byte >> 4) & 0xF
                : stored == dsect_as_ascii                  ? byte ^ 0x30
                : i + 1 == length && 0xD400 >> (byte >> 4) & 1 ? byte & 0xF
                                                            : byte ^ 0xF0;
        if (letter ? digit > 9 : picture[i] == 'F' ? !(0xD400 >> digit & 1) : digit != 0)
            return false;
        if (letter) {
            numbers[letter - letters] = numbers[letter - letters] * 10 + digit;
            sizes[letter - letters] *= 10;
        }
    }
    return true;
}

/* Each load returns false, and changes nothing, if the field is empty or cannot be such a value. */
static inline bool dsect_load_date(DSECT_METER, struct dsect_date *value) {
    const uint8_t *bytes = (const uint8_t *)block + offset;
    uint64_t numbers[7], sizes[7], year, month = 1, day, days;
    bool has_month = false, is_leap;
    (void)high, (void)low, (void)places;
    if (stored == dsect_as_yearday) {
        year = 1900u + bytes[0], day = dsect_load(bytes, 1, 2, dsect_big);
    } else if (dsect_load_picture(bytes, length, stored, picture, numbers, sizes)) {
        year = (sizes[1] > 100 || sizes[0] > 10 ? 0 : 1900) + 100 * numbers[0] + numbers[1];
        has_month = sizes[2] > 1, month = has_month ? numbers[2] : 1, day = numbers[3];
    } else {
        return false;
    }
    is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    for (;; month++, day -= days) {
        days = month == 2 ? 28u + is_leap : 30 + (month + month / 8) % 2;
        if (year == 0 || day == 0 || month == 0 || month > 12 || (has_month && day > days))
            return false;
        if (day <= days)
            break;
    }
    value->year = (uint16_t)year, value->month = (uint8_t)month, value->day = (uint8_t)day;
    return true;
}

/* Divides a number that is not negative by 10, and returns the digit that is lost. */
static inline unsigned dsect_last_digit(struct dsect_wide *value) {
    uint64_t middle = value->high % 10 << 32 | value->low >> 32;
    uint64_t low = middle % 10 << 32 | (value->low & 0xFFFFFFFF);
    value->high /= 10;
    value->low = middle / 10 << 32 | low / 10;
    return (unsigned)(low % 10);
}

/* Returns false if the product has more than 38 digits. */
static inline bool dsect_multiply(struct dsect_wide *value, uint64_t high, uint64_t low) {
    const uint64_t one[2] = {value->low, value->high}, other[2] = {low, high};
    uint64_t sum[8] = {0};
    for (unsigned i = 0; i < 4; i++) {
        uint64_t carry = 0;
        for (unsigned j = 0; j < 4; j++, carry >>= 32) {
            carry += (one[i / 2] >> i % 2 * 32 & 0xFFFFFFFF) * (other[j / 2] >> j % 2 * 32 & 0xFFFFFFFF);
            carry += sum[i + j];
            sum[i + j] = carry & 0xFFFFFFFF;
        }
        sum[i + 4] = carry;
    }
    value->high = sum[3] << 32 | sum[2], value->low = sum[1] << 32 | sum[0];
    return !(sum[4] | sum[5] | sum[6] | sum[7]) &&
           (value->high < 0x4B3B4CA85A86C47Au ||
            (value->high == 0x4B3B4CA85A86C47Au && value->low < 0x098A224000000000u));
}

static inline bool dsect_load_scaled(DSECT_METER, struct dsect_exact *value) {
    bool is_signed = stored == dsect_as_signed || stored == dsect_as_littlesigned, is_negative;
    bool is_little = stored == dsect_as_littleunsigned || stored == dsect_as_littlesigned;
    const uint8_t *bytes = (const uint8_t *)block + offset;
    struct dsect_wide count = {0, 0};
    if (stored == dsect_as_packed || stored == dsect_as_zoned) {
        if (!dsect_load_long_decimal(block, offset, length, stored == dsect_as_zoned, &count))
            return false;
        is_signed = true;
    } else if (*picture) {
        static const unsigned order[] = {3, 4, 2, 5}, limits[] = {1, 24, 60, 60};
        uint64_t numbers[7], sizes[7], size;
        bool is_first = true;
        if (!dsect_load_picture(bytes, length, stored, picture, numbers, sizes))
            return false;
        for (size_t i = 0; i < 4; is_first = is_first && sizes[order[i]] == 1, i++) {
            if (!is_first && numbers[order[i]] >= limits[i])
                return false;
            count.low = count.low * limits[i] + numbers[order[i]];
        }
        (void)dsect_multiply(&count, 0, sizes[6]);
        count.low += numbers[6], count.high += count.low < numbers[6];
        for (size = sizes[6]; size > 1; size /= 10)
            places++;
    } else {
        if (is_signed && bytes[is_little ? length - 1 : 0] >> 7)
            count.high = count.low = UINT64_MAX;
        for (size_t i = 0; i < length; i++) {
            count.high = count.high << 8 | count.low >> 56;
            count.low = count.low << 8 | bytes[is_little ? length - 1 - i : i];
        }
    }
    is_negative = is_signed && count.high >> 63;
    count = is_negative ? dsect_negate(count) : count;
    if (!dsect_multiply(&count, high, low))
        return false;
    value->digits = is_negative ? dsect_negate(count) : count, value->places = places;
    return true;
}

/* Any part of a nanosecond is cut off. */
static inline bool dsect_load_duration(DSECT_METER, struct dsect_duration *value) {
    struct dsect_exact exact;
    uint32_t nanoseconds = 0;
    if (!dsect_load_scaled(block, offset, length, stored, picture, high, low, places, &exact) ||
        exact.digits.high >> 63)
        return false;
    for (; exact.places > 0; exact.places--)
        nanoseconds = nanoseconds / 10 + dsect_last_digit(&exact.digits) * 100000000u;
    if (exact.digits.high)
        return false;
    value->seconds = exact.digits.low, value->nanoseconds = nanoseconds;
    return true;
}

static inline bool dsect_load_time(DSECT_METER, struct dsect_time *value) {
    struct dsect_duration since;
    if (!dsect_load_duration(block, offset, length, stored, picture, high, low, places, &since) ||
        since.seconds >= 86400)
        return false;
    value->hour = (uint8_t)(since.seconds / 3600), value->minute = (uint8_t)(since.seconds / 60 % 60);
    value->second = (uint8_t)(since.seconds % 60), value->microsecond = since.nanoseconds / 1000;
    return true;
}

/* It does not depend on the form of the compiler's own numbers. An infinity or a NaN is no value. */
static inline bool dsect_load_float(DSECT_METER, double *value) {
    uint64_t bits = dsect_load(block, offset, length, stored == dsect_as_unsigned ? dsect_big : dsect_little);
    int width = length == 4 ? 23 : 52, most = length == 4 ? 255 : 2047;
    int exponent = (int)(bits >> width) & most;
    uint64_t one = (uint64_t)1 << width;
    double number = (double)((bits & (one - 1)) | (exponent ? one : 0));
    (void)picture, (void)high, (void)low, (void)places;
    if (exponent == most)
        return false;
    for (exponent += !exponent - most / 2 - width; exponent != 0; exponent += exponent < 0 ? 1 : -1)
        number = exponent < 0 ? number / 2 : number * 2;
    *value = bits >> (8 * length - 1) ? -number : number;
    return true;
}

#endif /* DSECT_MEASURES_1 */
