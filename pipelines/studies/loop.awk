# For the script loop-growth: joins a plant Ap, Bp, Hp and a controller A, B, H, K, L, which are
# tables in `folder`, into a stream whose A - BK is the whole loop. The blocks are only placed side
# by side, so the gains keep all their digits.
#
# Under output feedback the state is (X, Xhat), and
#
#     A = [Ap 0; 0 A],   B = [Bp 0; B L],   K = [0 K; -Hp H]
#
# Under held control the estimator still reads its sensors continuously, so they cannot pass through
# K. The state then gains Z, with dZ/dt = Hp X - H Xhat, and a mass matrix E adds L dZ/dt to the
# estimator's rate. Z feeds nothing back, and only adds neutral poles.

# Copies a table into the matrix `to`, below row i and after column j. It sets `rows` and `columns`.
function place(to, table, i, j, negate,    file, line, word, k) {
    file = folder "/" table
    for (rows = 0; (getline line < file) > 0; rows++) {
        columns = split(line, word, ",")
        for (k = 1; k <= columns; k++)
            if (word[k] != "0")
                entry[to, i + rows + 1, j + k] = negate ? negated(word[k]) : word[k]
    }
    close(file)
}

function negated(word) { return word ~ /^-/ ? substr(word, 2) : "-" word }

# On P points, point vortices lack the share n/P of the velocity that wavenumber n induces. The table
# `induction` is the part of Ap that comes from that velocity.
function slow_down(states,    i, j) {
    place("induction", "induction", 0, 0)
    for (i = 1; i <= states; i++)
        for (j = 1; j <= states; j++)
            if (("induction", i, j) in entry)
                entry["A", i, j] = sprintf("%.17g", entry["A", i, j] - \
                    entry["induction", i, j] * int((i + 3) / 4) / (states / 2 + 2))
}

function print_block(name, height, width,    i, j) {
    printf "# name: %s\n# type: matrix\n# rows: %d\n# columns: %d\n", name, height, width
    for (i = 1; i <= height; i++)
        for (j = 1; j <= width; j++)
            printf "%s%s", ((name, i, j) in entry) ? entry[name, i, j] : 0, j < width ? " " : "\n"
}

# Adds the estimator to a plant of that many states, and updates `states` and `inputs`.
function add_estimator(plant,    k) {
    place("A", "A", plant, plant)
    states += rows
    place("B", "B", plant, 0)
    if (!held) {
        place("B", "L", plant, inputs)
        place("K", "Hp", inputs, 0, 1)
        place("K", "H", inputs, plant)
        inputs += rows
        return
    }
    place("A", "Hp", states, 0)
    place("A", "H", states, plant, 1)
    place("E", "L", plant, states, 1)
    states += columns
    for (k = 1; k <= states; k++) entry["E", k, k] = 1
    print_block("E", states, states)
}

BEGIN {
    place("A", "Ap", 0, 0)
    states = rows
    if (quadrature == "point-vortex") slow_down(states)
    if (feedback != "none") {
        place("B", "Bp", 0, 0)
        inputs = columns
        place("K", "K", 0, feedback == "output" ? states : 0)
        if (feedback == "output") add_estimator(states)
        print_block("B", states, inputs)
        print_block("K", inputs, states)
    }
    print_block("A", states, states)
}
