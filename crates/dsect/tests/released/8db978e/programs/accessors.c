/* Uses what the release generated from source. It reads sales.bin on standard input. */
#include <assert.h>
#include <stdio.h>

#include "limits.h"
#include "sale.h"

DSECT_ASSERT(sizeof(struct sale) == 48 && sizeof(struct item) == 4 && MAXITEMS == 40 && SALLATE == 6);

int main(void) {
    static struct sale sale;
    int64_t sum, day;
    assert(fread(&sale, sizeof sale, 1, stdin) == 1);
    assert(sale_get_salsum(&sale, &sum) && sum == -1250 && sale_get_salday(&sale, &day) && day == 358);
    assert(sale_get_salrate(&sale) == 1.5 && sale_get_sallate(&sale) && sale_get_salfast(&sale));
    sale_set_salslow(&sale);
    assert(sale_get_salmode(&sale) == 0x10 && sale_set_salsum(&sale, 7) && sale.salsum[2] == 0x7C);
    puts("all as released");
}
