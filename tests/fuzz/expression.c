/* Each byte picks a token of a typed or printed matrix, so that most inputs get far into those
 * readers. What they accept is a sound matrix, which a stream carries digit for digit. */
#include "import.h"

static const char *const TOKENS[] = {
    "0",
    "1",
    "2",
    "3",
    ".5",
    "e-9",
    "-",
    "+",
    " ",
    "\n",
    ",",
    ";",
    "[",
    "]",
    "{",
    "}",
    "(",
    ")",
    "*",
    "/",
    "^",
    "*^",
    "`",
    "'",
    ".T",
    "...",
    "A = ",
    "eye(",
    "zeros(",
    "ones(",
    "diag(",
    "np.",
    "array(",
    ", dtype=int",
    "IdentityMatrix[",
    "%{\n",
    "%}\n",
    " % ",
    "[,1]",
    "[,2]",
    "[1,] ",
    "[2,] ",
    "[1] ",
    "Columns 1 through ",
    "Column ",
    "\xE2\x8B\x85",
    "2\xC3\x97",
    " Matrix{}:\n",
    "Compressed Column Sparse (rows = 2, cols = 2, nnz = ",
    " -> ",
    "x",
    "i",
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct text text = {0};
    prepare();
    for (size_t k = 0; k < size; k++)
        text_puts(&text, TOKENS[data[k] % (sizeof TOKENS / sizeof *TOKENS)]);
    if (!asks_for_large_matrix((const uint8_t *)text.data, text.length))
        check_table((const uint8_t *)text.data, text.length, NO_HINTS);
    text_clear(&text);
    return 0;
}
