/* Reads the square matrices A.txt and B.txt, and prints A*B or inv(A) as Arb finds it.
 * usage: arb-algebra product|inverse ORDER DIGITS */
#include <arb_mat.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void read_matrix(arb_mat_t m, const char *path, slong n, slong prec) {
    char word[128];
    FILE *file = fopen(path, "r");
    arb_mat_init(m, n, n);
    for (slong k = 0; k < n * n; k++)
        if (!file || fscanf(file, "%127s", word) != 1 ||
            arb_set_str(arb_mat_entry(m, k / n, k % n), word, prec) != 0)
            exit(2);
    fclose(file);
}

int main(int argc, char **argv) {
    if (argc != 4)
        return 2;
    const slong n = atol(argv[2]), digits = atol(argv[3]), prec = digits * 10 / 3 + 22;
    arb_mat_t a, b, x;
    read_matrix(a, "A.txt", n, prec);
    arb_mat_init(x, n, n);
    if (strcmp(argv[1], "product") == 0) {
        read_matrix(b, "B.txt", n, prec);
        arb_mat_mul(x, a, b, prec);
    } else if (!arb_mat_inv(x, a, prec)) {
        return 1;
    }
    for (slong k = 0; k < n * n; k++) {
        arf_printd(arb_midref(arb_mat_entry(x, k / n, k % n)), digits + 1);
        putchar((k + 1) % n ? ' ' : '\n');
    }
    return 0;
}
