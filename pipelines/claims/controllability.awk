# The open loop, and which of its modes are controllable.

# The eigenvalues come in order of falling real part.
function spectrum_error(file,    modes, i, n, worst) {
    modes = scalar(file, "N")
    for (i = 1; i <= 4 * modes; i++) {
        n = modes - int((i - 1) / 2) - (i > 2 * modes)
        worst = max(worst, abs(at(file, "poles_open", i, 1) - n / 2))
        worst = max(worst, abs(at(file, "poles_open", i, 2)))
    }
    return worst
}

# The wavenumbers of the growing modes that are uncontrollable, one for each mode.
function uncontrollable(file,    i, list) {
    for (i = 1; i <= rows(file, "uncontrollable"); i++)
        if (at(file, "uncontrollable", i, 1) > 0)
            list = list " " 2 * at(file, "uncontrollable", i, 1)
    return shown(list, "%g")
}

# The exponent of the authority's decay from wavenumber 11 to 31, which are rows 41 and 1.
function authority_decay(file) {
    return log(at(file, "authority", 41, 3) / at(file, "authority", 1, 3)) / 20
}

BEGIN {
    found_in("2.1", 2)
    claim("growth rates", "Wavenumber n has the eigenvalues n/2 and -n/2, each twice.")
    error = spectrum_error("poles.vs")
    verdict(error < SAME, "for N = 31 they " \
        (error ? sprintf("deviate from that by at most %g", error) : "are exactly that"))

    found_in("3.1")
    claim("fewest pairs", "N + 1 aligned pairs of actuators make N wavenumbers controllable.")
    verdict(!lost("rank-32.vs"), rank_is("rank-32.vs"))

    claim("too few pairs", "With Nc = N, all modes of wavenumber N are uncontrollable.")
    verdict(lost("rank-31.vs") == 4 && uncontrollable("rank-31.vs") == "31, 31", \
        rank_is("rank-31.vs") ", and the wavenumbers of the uncontrollable growing modes, one " \
        "for each mode, are " \
        uncontrollable("rank-31.vs"))

    claim("multiples of Nc", "The uncontrollable wavenumbers are exactly the multiples of Nc.")
    verdict(uncontrollable("rank-10.vs") == "30, 30, 20, 20, 10, 10", \
        "for Nc = 10 the wavenumbers of the uncontrollable growing modes, one for each mode, are " \
        uncontrollable("rank-10.vs"))

    claim("no zero-sum constraint", \
        "One pair gives control if the intensities need not add up to zero.")
    verdict(!lost("rank-unconstrained.vs"), rank_is("rank-unconstrained.vs"))

    found_in("3.1", 3)
    claim("staggered, even Nc", "Staggered arrays of N + 1 pairs lose controllability.")
    verdict(lost("rank-staggered-32.vs"), "for Nc = 32 " rank_is("rank-staggered-32.vs"))

    claim("staggered, odd Nc", \
        "Staggered arrays of N + 1 pairs lose controllability whatever their number, so also " \
        "when it is odd.")
    verdict(lost("rank-odd.vs"), "for Nc = 31 " rank_is("rank-odd.vs"))

    claim("staggered, more pairs", "More pairs make staggered arrays controllable again.")
    verdict(!lost("rank-staggered-64.vs"), "for Nc = 64 " rank_is("rank-staggered-64.vs"))

    found_in("3.2")
    claim("vortex actuators, rank", "Point vortices control the same modes as sources do.")
    verdict(lost("rank-vortex.vs") == lost("rank-32.vs") &&
            lost("rank-vortex-few.vs") == lost("rank-31.vs") &&
            lost("rank-vortex-staggered.vs") == lost("rank-staggered-32.vs"), \
        rank_is("rank-vortex.vs") " for Nc = 32, " ranked("rank-vortex-few.vs") \
        " for Nc = 31, " ranked("rank-vortex-staggered.vs") " for staggered arrays")

    found_in("3.1", 1)
    claim("authority", "The authority of the actuators over wavenumber n falls like exp(-n b0).")
    near = authority_decay("authority-1.vs")
    far = authority_decay("authority-1.5.vs")
    verdict(about(near, 1) && about(far, 1.5), \
        sprintf("for b0 = 1 and 1.5 it falls like exp(-%.3f n) and exp(-%.3f n)", near, far))

    found_in("2.2", 3)
    claim("common shift", "Shifting both arrays together makes no difference to the design.")
    error = 0
    for (i = 1; i <= rows("poles.vs", "poles_closed"); i++)
        error = max(error, \
            abs(at("poles-offset.vs", "poles_closed", i, 1) - at("poles.vs", "poles_closed", i, 1)))
    verdict(error < SAME, sprintf("a shift by a quarter of the spacing moves the poles by %.1g", error))
}
