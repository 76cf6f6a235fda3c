/* Whatever the stream reader accepts holds sound numbers, and survives being written and read. */
#include "fuzz.h"

static void check_numbers(const struct block *block) {
    enum { LONGEST_RANGE = 1000 }; /* longer ones are only slow */
    struct decimals d;
    struct error err;
    if (block->form == FORM_RANGE && block->cols > LONGEST_RANGE)
        return;
    if (block_complex_decimals(&d, block, true, &err))
        require_sound(&d);
    decimals_clear(&d);
}

static void check_same(const struct block *a, const struct block *b) {
    require(b != NULL, "a block comes back");
    require(a->form == b->form && a->rows == b->rows && a->cols == b->cols &&
                a->digits == b->digits,
            "a header comes back");
    require(strcmp(a->text.data, b->text.data) == 0, "a block's text comes back");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct stream first = {0}, second = {0};
    prepare();
    if (read_bytes(&first, data, size)) {
        round_trip(&second, &first);
        require(first.count == second.count, "no block is gained or lost");
        for (size_t k = 0; k < first.count; k++) {
            check_numbers(&first.blocks[k]);
            check_same(&first.blocks[k], stream_find(&second, first.blocks[k].name));
        }
    }
    stream_clear(&first);
    stream_clear(&second);
    return 0;
}
