/* Drives the generated headers on literal bytes. It is C11 and C++ at once. */
#include <assert.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "idnds.h"
#include "idnds.h"
#include "ldsds.h"
#include "mod.h"
#include "mrtstone.h"
#include "mrtsttwo.h"
#include "queue.h"
#include "widths.h"

DSECT_ASSERT(sizeof(struct widths) == 84 && offsetof(struct widths, inside) == 2);
DSECT_ASSERT(offsetof(struct option, int_) == 12 && offsetof(struct class_, errno_) == 4);
DSECT_ASSERT(MRHDRRC == 2 && TST_DOLLAR_LEN == 20 && NULL_ == 0x10 && MINUS1 == -1);

static void narrow_integers(void) {
    struct widths block;
    memset(&block, 0xFF, sizeof block);
    block.s3[2] = 0xFE;
    assert(widths_get_s3(&block) == -2 && widths_get_s7(&block) == -1);
    assert(widths_get_a3(&block) == 0xFFFFFF && widths_get_wordall(&block) == 0xFFFFFFFF);
    assert(!widths_set_s3(&block, 0x800000) && !widths_set_s3(&block, -0x800001));
    assert(!widths_set_a3(&block, 0x1000000) && widths_get_s3(&block) == -2);
    assert(widths_set_threes(&block, 1, -0x800000));
    assert(!memcmp(block.threes, "\xFF\xFF\xFF\x80\0\0", 6));
}

static void setters_on_dirty_bytes(void) {
    struct queue block;
    memset(&block, 0xA5, sizeof block);
    queue_set_queopen(&block, false);
    assert(queue_set_quemode(&block, 1) && !queue_set_queprio(&block, 16));
    assert(queue_set_quebias(&block, -2));
    queue_set_quehead(&block, 0x0102);
    assert(!memcmp((uint8_t *)&block + 8, "\x15\xA5\xFF\xFF\xFE\xA5\xA5\x01\x02\xA5", 10));
    assert(queue_get_queslot(&block) == 0xA5A50102);
    assert(qentry_tail_qendata(&block, 4) == block.queproxy && !qentry_tail_qendata(&block, 3));
}

static void corrected_little_endian(void) {
    static struct idnds block;
    struct dsect_wide capacity = {2, 1};
    idnds_set_namespace_size(&block, 0x0102);
    idnds_set_idnreswa(&block, true);
    idnds_set_idnvmcap(&block, capacity);
    idnds_set_lba_formats_idnlbads(&block, 15, 12);
    assert(!memcmp(block.idnsze, "\2\1\0\0\0\0\0\0", 8));
    assert(block.idnresc[0] == 0x20 && IDNRESWA == 0x40);
    assert(!memcmp(block.idnvmcap, "\1\0\0\0\0\0\0\0\2\0\0\0\0\0\0\0", 16));
    assert(((uint8_t *)&block)[0xBE] == 12 && idnds_get_idnvmcap(&block).high == 2);
}

int main(void) {
    narrow_integers();
    setters_on_dirty_bytes();
    corrected_little_endian();
    puts("all as expected");
    return 0;
}
