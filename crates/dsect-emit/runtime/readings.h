/* Decimal and hexadecimal floating-point numbers. */
#ifndef DSECT_READINGS_1
#define DSECT_READINGS_1

static inline struct dsect_wide dsect_negate(struct dsect_wide value) {
    value.low = ~value.low + 1;
    value.high = ~value.high + (value.low == 0);
    return value;
}

/* Returns false, and changes nothing, if a digit, a zone or the sign is not valid. */
static inline bool dsect_load_long_decimal(const void *block, size_t offset, size_t length,
                                           bool is_zoned, struct dsect_wide *value) {
    const uint8_t *bytes = (const uint8_t *)block + offset;
    unsigned sign = is_zoned ? bytes[length - 1] >> 4 : bytes[length - 1] & 0xF;
    struct dsect_wide sum = {0, 0};
    for (size_t i = 0; i < (is_zoned ? length : 2 * length - 1); i++) {
        unsigned digit = (is_zoned ? bytes[i] : i % 2 ? bytes[i / 2] : bytes[i / 2] >> 4) & 0xF;
        uint64_t carry = ((sum.low >> 32) * 10 + (((sum.low & 0xFFFFFFFF) * 10 + digit) >> 32)) >> 32;
        if (digit > 9 || (is_zoned && i + 1 < length && bytes[i] < 0xF0))
            return false;
        sum.high = sum.high * 10 + carry;
        sum.low = sum.low * 10 + digit;
    }
    if (sign < 0xA)
        return false;
    *value = sign == 0xB || sign == 0xD ? dsect_negate(sum) : sum;
    return true;
}

static inline bool dsect_load_decimal(const void *block, size_t offset, size_t length,
                                      bool is_zoned, int64_t *value) {
    struct dsect_wide wide;
    if (!dsect_load_long_decimal(block, offset, length, is_zoned, &wide))
        return false;
    *value = wide.high ? -(int64_t)~wide.low - 1 : (int64_t)wide.low;
    return true;
}

static inline bool dsect_store_long_decimal(void *block, size_t offset, size_t length,
                                            bool is_zoned, struct dsect_wide value) {
    uint8_t *bytes = (uint8_t *)block + offset, digits[32] = {0};
    unsigned sign = value.high >> 63 ? 0xD : 0xC;
    if (sign == 0xD)
        value = dsect_negate(value);
    for (size_t i = 0; i < (is_zoned ? length : 2 * length - 1); i++) {
        uint64_t middle = value.high % 10 << 32 | value.low >> 32;
        uint64_t low = middle % 10 << 32 | (value.low & 0xFFFFFFFF);
        value.high /= 10;
        value.low = middle / 10 << 32 | low / 10;
        digits[i] = (uint8_t)(low % 10);
    }
    if (value.high || value.low)
        return false;
    for (size_t i = 0; i < length; i++)
        bytes[length - 1 - i] = (uint8_t)(is_zoned ? (i ? 0xFu : sign) << 4 | digits[i]
                                                   : (unsigned)digits[2 * i] << 4 | (i ? digits[2 * i - 1] : sign));
    return true;
}

static inline bool dsect_store_decimal(void *block, size_t offset, size_t length, bool is_zoned,
                                       int64_t value) {
    struct dsect_wide wide = {value < 0 ? UINT64_MAX : 0, (uint64_t)value};
    return dsect_store_long_decimal(block, offset, length, is_zoned, wide);
}

static inline double dsect_load_hex_float(const void *block, size_t offset, size_t length) {
    const uint8_t *bytes = (const uint8_t *)block + offset;
    int exponent = (bytes[0] & 0x7F) - 64;
    uint64_t fraction = 0;
    double value;
    /* Digits past the 64th bit only decide the rounding. Byte 8 holds none. */
    for (size_t i = 2; i < 2 * length; i++) {
        unsigned digit = (i % 2 ? bytes[i / 2] : bytes[i / 2] >> 4) & 0xF;
        if (i / 2 != 8 && fraction >> 60) {
            fraction |= digit != 0;
        } else if (i / 2 != 8) {
            fraction = fraction << 4 | digit;
            exponent--;
        }
    }
    for (value = (double)fraction; exponent != 0; exponent += exponent < 0 ? 1 : -1)
        value = exponent < 0 ? value / 16 : value * 16;
    return bytes[0] & 0x80 ? -value : value;
}

/* Normalizes the value, and cuts it to the digits that fit. */
static inline bool dsect_store_hex_float(void *block, size_t offset, size_t length, double value) {
    uint8_t *bytes = (uint8_t *)block + offset, sign = value < 0 ? 0x80 : 0;
    int exponent = 64;
    uint64_t fraction;
    for (value = sign ? -value : value; !(value < 1) && exponent < 128; exponent++)
        value /= 16;
    for (; value > 0 && value < 0.0625 && exponent >= 0; exponent--)
        value *= 16;
    if (exponent < 0 || exponent > 127)
        return false;
    fraction = (uint64_t)(value * 72057594037927936.0); /* 2 to the 56th */
    for (size_t i = 0; i < length; i++)
        bytes[i] = (uint8_t)(i < 8 ? fraction >> (56 - 8 * i) : 0);
    for (size_t i = 0; i < length && fraction; i += 8)
        bytes[i] = (uint8_t)(sign | ((exponent + (i ? 114 : 0)) & 0x7F));
    return true;
}

#endif /* DSECT_READINGS_1 */
