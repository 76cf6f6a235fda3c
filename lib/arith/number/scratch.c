/* Temporary MPFR numbers, on the stack unless they are too long for it. */
#include "arith/number/scratch.h"

#include "base/memory.h"

#include <stdlib.h>

mpfr_ptr scratch_init(struct scratch *s, mpfr_prec_t prec) {
    const size_t bytes = mpfr_custom_get_size(prec);
    s->heap = bytes > sizeof s->stack ? memory_resize(NULL, bytes, 1) : NULL;
    mpfr_custom_init_set(s->x, MPFR_ZERO_KIND, 0, prec, s->heap ? s->heap : s->stack);
    return s->x;
}

void scratch_clear(struct scratch *s) {
    free(s->heap);
}
