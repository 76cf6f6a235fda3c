# Draws the sheet at one time, from a run with a block `shape`.

# sheet(FILE, T): three periods of its points at time T, as rows of x and y.
sheet(file, t) = '< '.block_command(file, 'shape').sprintf(" | awk '%s'", \
    sprintf('($1 - %g) ^ 2 < 1e-9 { x[++n] = $3; y[n] = $4 } ', t) \
    .'END { for (p = -1; p <= 1; p++) for (j = 1; j <= n; j++) ' \
    .sprintf('print x[j] + p * %.9f, y[j] }', 2 * pi))

SHEET_AXES = 'set xrange [0:2 * pi]; set yrange [-2:2]; set ytics 1; ' \
    .'set xtics ("0" 0, "π" pi, "2π" 2 * pi)'
