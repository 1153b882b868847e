/* What the accessors of every header share. They go a byte at a time, so they
 * are right on a machine of either byte order. */
#ifndef DSECT_SUPPORT_1
#define DSECT_SUPPORT_1

#ifdef __cplusplus
#define DSECT_ASSERT(condition) static_assert(condition, #condition)
#else
#define DSECT_ASSERT(condition) _Static_assert(condition, #condition)
#endif

/* Overlays are anonymous structs, which C11 has and C++ only tolerates. */
#ifdef __GNUC__
#define DSECT_OVERLAY __extension__ union
#else
#define DSECT_OVERLAY union
#endif

enum dsect_order { dsect_big, dsect_little };

/* An integer of 9 to 16 bytes, in two's complement if it is signed. */
struct dsect_wide {
    uint64_t high, low;
};

static inline uint64_t dsect_load(const void *block, size_t offset, size_t length,
                                  enum dsect_order order) {
    const uint8_t *bytes = (const uint8_t *)block + offset;
    uint64_t value = 0;
    for (size_t i = 0; i < length; i++)
        value = value << 8 | bytes[order == dsect_big ? i : length - 1 - i];
    return value;
}

static inline int64_t dsect_load_signed(const void *block, size_t offset, size_t length,
                                        enum dsect_order order) {
    uint64_t sign = (uint64_t)1 << (8 * length - 1);
    uint64_t value = dsect_load(block, offset, length, order);
    return value & sign ? -(int64_t)(~value & (sign - 1)) - 1 : (int64_t)value;
}

/* Each store returns false, and changes nothing, if the value does not fit. */
static inline bool dsect_store(void *block, size_t offset, size_t length, enum dsect_order order,
                               uint64_t value) {
    uint8_t *bytes = (uint8_t *)block + offset;
    if (value > UINT64_MAX >> (64 - 8 * length))
        return false;
    for (size_t i = 0; i < length; i++, value >>= 8)
        bytes[order == dsect_big ? length - 1 - i : i] = (uint8_t)value;
    return true;
}

static inline bool dsect_store_signed(void *block, size_t offset, size_t length,
                                      enum dsect_order order, int64_t value) {
    uint64_t all = UINT64_MAX >> (64 - 8 * length);
    return (uint64_t)(value < 0 ? -(value + 1) : value) <= all >> 1 &&
           dsect_store(block, offset, length, order, (uint64_t)value & all);
}

static inline bool dsect_store_bits(void *block, size_t offset, size_t length,
                                    enum dsect_order order, uint64_t mask, unsigned shift,
                                    uint64_t value) {
    uint64_t others = dsect_load(block, offset, length, order) & ~mask;
    return value <= mask >> shift &&
           dsect_store(block, offset, length, order, others | value << shift);
}

static inline struct dsect_wide dsect_load_wide(const void *block, size_t offset, size_t length,
                                                enum dsect_order order, bool is_signed) {
    size_t high = order == dsect_big ? offset : offset + 8;
    struct dsect_wide value;
    value.high = is_signed ? (uint64_t)dsect_load_signed(block, high, length - 8, order)
                           : dsect_load(block, high, length - 8, order);
    value.low = dsect_load(block, order == dsect_big ? offset + length - 8 : offset, 8, order);
    return value;
}

static inline bool dsect_store_wide(void *block, size_t offset, size_t length,
                                    enum dsect_order order, bool is_signed,
                                    struct dsect_wide value) {
    size_t high = order == dsect_big ? offset : offset + 8;
    int64_t top = value.high > INT64_MAX ? -(int64_t)~value.high - 1 : (int64_t)value.high;
    return (is_signed ? dsect_store_signed(block, high, length - 8, order, top)
                      : dsect_store(block, high, length - 8, order, value.high)) &&
           dsect_store(block, order == dsect_big ? offset + length - 8 : offset, 8, order,
                       value.low);
}

#endif /* DSECT_SUPPORT_1 */
