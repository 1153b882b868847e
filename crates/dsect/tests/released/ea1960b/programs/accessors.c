/* Uses every kind of accessor that the release generated. It reads kit.bin on standard input. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "kit.h"
#include "mrtstone.h"

DSECT_ASSERT(KITBIAS == 8 && KITOPEN == 0x80 && KITNEXT == 0x80 && KITLEN == 76 && LAST == 0x3B);
DSECT_ASSERT(sizeof(struct kit) == 76 && offsetof(struct kit, kithead) == 14 && TSTONE == 0);

int main(void) {
    static struct kit made;
    static struct tstone record;
    static union { struct kit kit; uint8_t bytes[77]; } given;
    const struct kit *kit = &given.kit;
    struct dsect_wide wide = {(uint64_t)1 << 56, 1};
    assert(fread(given.bytes, 77, 1, stdin) == 1);

    memcpy(made.kitname, "\xC1\xAD\x40\x40", 4);
    memcpy(made.kittag, "tag ", 4);
    memset(made.kitblob, 9, sizeof made.kitblob);
    kit_set_kitopen(&made, true);
    assert(kit_set_kitmode(&made, 1) && kit_set_kitprio(&made, 5) && !kit_set_kitprio(&made, 16));
    kit_set_kitkind(&made, KITWRITE);
    kit_set_kithalf(&made, -2);
    assert(kit_set_kitbias(&made, -3) && !kit_set_kitbias(&made, 1 << 23));
    kit_set_kitnext(&made, true);
    kit_set_kitslot(&made, 0x00010002);
    kit_set_kitwaits(&made, 0, 7);
    kit_set_kitwaits(&made, 1, -1);
    kit_set_kitclock(&made, 0xB361183F48000000u);
    kit_set_count(&made, 0x0102);
    kit_set_pairs_kitpair(&made, 1, 0x0304);
    kit_set_kitlate(&made, true);
    kit_set_kituno(&made, true);
    kit_set_last(&made, 0xEE);
    kit_set_kitwide(&made, wide);
    assert(!memcmp(&made, kit, sizeof made));

    assert(kit_get_kitflags(kit) == 0x95 && kit_get_kitopen(kit) && kit_get_kitmode(kit) == 1);
    assert(kit_get_kithalf(kit) == -2 && kit_get_kitbias(kit) == -3 && kit_get_kithead(kit) == 2);
    assert(kit_get_kitwaits(kit, 1) == -1 && kit_get_pairs_kitpair(kit, 1) == 0x0304);
    assert(kit_get_kitcount(kit) == 0x0102 && kit_get_kitclock(kit) >> 48 == 0xB361);
    assert(kit_get_kitwide(kit).high == wide.high && kit->kitwaits[0][3] == 7);
    assert(*kit_tail_kitdata(kit, 77) == 0xC4 && !kit_tail_kitdata(kit, 75));
    tstone_set_mrhdrlen(&record, 12);
    assert(record.mrhdr[1] == 12 && !tstone_get_tstone_on(&record));
    puts("all as released");
}
