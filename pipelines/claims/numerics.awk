# The precision of the design, and of the time stepping.

function read_tables(    line, cell) {
    require("precision.tsv")
    while ((getline line < "precision.tsv") > 0) {
        split(line, cell)
        kalman[cell[1]] = cell[2]; working[cell[1]] = cell[3]
    }
    require("precision-fit.tsv")
    getline line < "precision-fit.tsv"
    split(line, cell)
    slope = cell[1]; intercept = cell[2]; misfit = cell[3]
}

BEGIN {
    read_tables()

    found_in("4", 4)
    claim("limit of double precision", \
        "With 14 digits, the Kalman matrix shows its full rank only up to N = 6.")
    verdict(kalman[6] <= 14 && kalman[7] > 14, \
        sprintf("it needs %.1f digits for N = 6, and %.1f for N = 7", kalman[6], kalman[7]))

    claim("growth of the digits", \
        "The digits that the Kalman matrix needs grow as 1.3843 N ln N - 9.1422.")
    verdict(about(slope, 1.3843) && misfit < ABOUT, \
        sprintf("our fit is %.4f N ln N %+.2f, and misses no point by more than %.1f%% of the largest", \
            slope, intercept, 100 * misfit))

    found_in("5", 4)
    claim("digits for N = 31", "N = 31 needs 144 digits.")
    verdict(about(kalman[31], 144), sprintf("the Kalman matrix needs %.1f digits", kalman[31]))

    found_in("4", 4)
    claim("digits for N = 128", "N = 128 would need about 850 digits.")
    digits = slope * 128 * log(128) + intercept
    verdict(about(digits, 850), sprintf("our fit gives %.0f digits", digits))

    claim("those digits suffice", \
        "The digits that the Kalman matrix needs are enough to solve the Riccati equation.")
    verdict(working[31] <= kalman[31] && working[63] <= kalman[63], \
        sprintf("vs-care needs %d and %d digits for N = 31 and 63, the Kalman matrix %.0f and %.0f", \
            working[31], working[63], kalman[31], kalman[63]))

    claim("those digits are needed", \
        "Fewer digits than the Kalman matrix needs do not give an accurate P and a stable loop.")
    verdict(working[63] >= kalman[63], sprintf("for N = 63, %d working digits give 14 digits " \
        "of P; for N = 31, a model of 14 digits gives a loop whose slowest pole is %.3g", \
        working[63], at("start-only.vs", "poles_closed", 1, 1)))

    found_in("6")
    claim("coupling", "The Riccati equation must be solved for all wavenumbers together.")
    blocks = scalar("poles.vs", "care_blocks")
    verdict(blocks == 1, "for N = 31 and Nc = 32 it splits into " blocks " independent equations")

    found_in("4")
    claim("tolerance", "A tolerance of 1e-8 gives converged nonlinear energies.")
    error = max(gap("tolerance.vs", "distance-nonlinear-1.vs", PERTURBATION), \
        gap("tolerance.vs", "distance-nonlinear-1.vs", ACTUATION))
    verdict(error < SAME, sprintf("with our time stepper they are within %.1g of those at a tolerance of 1e-10", \
        error))
}
