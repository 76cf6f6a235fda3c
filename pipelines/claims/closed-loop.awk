# The matrix A - BK, and the choices of actuator and cost.

# Henrici's departure of A - BK from normality, relative to its eigenvalues: the Frobenius norm of
# the part above the diagonal of a Schur form over that of the diagonal. Below 1 counts as weak.
# In the modal basis no terms of BK cancel, so doubles are enough.
function departure(file,    states, i, j, k, b, row, entries, poles) {
    states = rows(file, "A")
    for (i = 1; i <= states; i++) {
        for (j = 1; j <= states; j++) row[j] = at(file, "A", i, j)
        for (k = 1; k <= rows(file, "K"); k++)
            if ((b = at(file, "B", i, k)) != 0)
                for (j = 1; j <= states; j++) row[j] -= b * at(file, "K", k, j)
        for (j = 1; j <= states; j++) entries += row[j] ^ 2
        poles += at(file, "poles_closed", i, 1) ^ 2 + at(file, "poles_closed", i, 2) ^ 2
    }
    # The sums have 15 digits, so a difference below 1e-12 is rounding: the matrix is normal.
    return entries / poles - 1 < 1e-12 ? 0 : sqrt(entries / poles - 1)
}

function judge_normality(departed) {
    verdict(departed < 1, \
        sprintf("its departure from normality is %.2g times the norm of its poles", departed))
}

# Compares each closed-loop pole, slowest first, with -n/2 four times over.
function judge_mirror(file,    i, mirror, shift, largest, where, off) {
    for (i = 1; i <= rows(file, "poles_closed"); i++) {
        mirror = -int((i + 3) / 4) / 2
        shift = sqrt((at(file, "poles_closed", i, 1) - mirror) ^ 2 + \
            at(file, "poles_closed", i, 2) ^ 2) / abs(mirror)
        off += shift > ABOUT
        if (shift >= largest) { largest = shift; where = -2 * mirror }
    }
    verdict(!off, sprintf("%d of %d poles are over a tenth from their mirror images; the largest " \
        "shift is %.0f%%, at wavenumber %d", off, rows(file, "poles_closed"), 100 * largest, where))
}

function judge_vortices(kind, limit,    vortex, source, error) {
    vortex = run_of("vortex", kind, 64)
    source = run_of("distance", kind, 1)
    error = max(gap(vortex, source, PERTURBATION), gap(vortex, source, ACTUATION))
    verdict(error < limit, error ? sprintf("the energies differ by at most %.1g of their size", error) \
        : "the energies are the same in every digit")
}

BEGIN {
    found_in("6")
    claim("no control", "Without control the sheet turns singular at a time of order 1.")
    verdict(blew_up("uncontrolled.vs"), "from the amplitude 0.2 " fate("uncontrolled.vs"))

    found_in("5", 5)
    claim("stable closed loop", "Feedback moves every pole into the left half-plane.")
    slowest = at("poles.vs", "poles_closed", 1, 1)
    verdict(slowest < 0, sprintf("the largest real part is %.3g", slowest))

    claim("mirrored poles", \
        "Under feedback the growing poles change sign and about keep their size.")
    judge_mirror("poles.vs")

    for (pairs = 32; pairs <= 128; pairs *= 2) departed[pairs] = departure("modal-" pairs ".vs")
    claim("non-normality, Nc = 32", \
        "With Nc = 32, the closed-loop matrix A - BK is only weakly non-normal.")
    judge_normality(departed[32])
    claim("non-normality, Nc = 64", \
        "With Nc = 64, the closed-loop matrix A - BK is only weakly non-normal.")
    judge_normality(departed[64])
    claim("non-normality and Nc", "The non-normality of A - BK lessens as pairs are added.")
    verdict(departed[64] < departed[32] && departed[128] <= departed[64], \
        sprintf("for Nc = 32, 64, 128 the departures from normality are %.2g, %.2g, %.2g", \
            departed[32], departed[64], departed[128]))

    found_in("5")
    claim("vortex actuators, linear", \
        "In the linear loop, point vortices perform just as sources do.")
    judge_vortices("linear", SAME)
    claim("vortex actuators, nonlinear", \
        "In the nonlinear loop, point vortices perform much as sources do.")
    judge_vortices("nonlinear", ABOUT)

    found_in("6")
    claim("full weight", \
        "A cost on the whole displacement, and not only on the height, takes more actuation.")
    trend(effort("distance-linear-1.vs") " " effort("full-weight.vs"), 1, \
        "with a cost on the height and on the whole displacement, the efforts")
}
