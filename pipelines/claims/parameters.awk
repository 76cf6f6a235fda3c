# The distance, the cost and the initial condition: the last four figures.

# The rate at which the energy of wavenumber n decays: twice the faster of its two poles.
function pole_rate(n) { return -2 * at("modal-64.vs", "poles_closed", 4 * n, 1) }

# By how many per cent a run of this kind decays more slowly than the linear one.
function lag(figure, kind, value) {
    return 100 * (1 - rate(run_of(figure, kind, value), PERTURBATION) / \
        rate(run_of(figure, "linear", value), PERTURBATION))
}

# The time from which the linear actuation energy grows with the distance, if it ends so.
function farther_is_more_since(    i, since) {
    for (i = samples("distance-linear-1.vs"); i >= 1; i--) {
        if (!ordered(energy("distance-linear-0.1.vs", i, ACTUATION) " " \
                energy("distance-linear-1.vs", i, ACTUATION) " " \
                energy("distance-linear-1.5.vs", i, ACTUATION), 1)) break
        since = energy("distance-linear-1.vs", i, TIME)
    }
    return since
}

function lag_in_words(percent) {
    return sprintf("%.2g%% %s", abs(percent), percent < 0 ? "faster" : "slower")
}

# A run that blows up has no rate, and goes against the claim.
function judge_lags(kind,    n, singular, list, words) {
    for (n = 1; n <= 4; n *= 2) {
        words = words (n > 1 ? ", " : "")
        if (blew_up(run_of("wavenumber", kind, n))) {
            singular = 1
            words = words "ended by a blow-up"
        } else {
            list = list " " lag("wavenumber", kind, n)
            words = words lag_in_words(lag("wavenumber", kind, n))
        }
    }
    verdict(!singular && all_of_sign(list, 1) && ordered(list, 1), "for n0 = 1, 2, 4 the decay is " words)
}

function answer(question, kind,    run, first, last) {
    if (question == "slows down") {
        run = run_of("cost", kind, 0.01)
        first = rate_between(run, PERTURBATION, 0, 0.05)
        last = late_rate(run, PERTURBATION)
        verdict(last < first && !about(last, first), \
            sprintf("the rate is %.3g at first, and %.3g at the end", first, last))
    } else if (question == "survives") {
        run = run_of("wavenumber", kind, 4)
        verdict(stabilised(run), fate(run))
    } else if (question == "lags") {
        judge_lags(kind)
    } else if (question == "mixture lags") {
        run = run_of("superposition", kind, "1-4")
        last = lag("superposition", kind, "1-4")
        if (blew_up(run)) verdict(0, fate(run))
        else verdict(all_of_sign(last, 1), "it decays " lag_in_words(last))
    } else if (question == "mixture rises") {
        judge_rise(run_of("superposition", kind, "1-4"))
    }
}

function judge_choices(question) {
    answer(question, "nonlinear")
    alternative(POINT_VORTEX)
    answer(question, "point-vortex")
    alternative(HEIGHT)
    answer(question, "height")
}

BEGIN {
    DISTANCES = "0.1 1 1.5"
    COSTS = "0.01 1 100"

    found_in("5", 10)
    claim("distance, linear rate", "Farther arrays flatten the linear sheet more slowly.")
    trend(rates("distance", "linear", DISTANCES, PERTURBATION), -1, "for b0 = 0.1, 1, 1.5 the rates")
    claim("distance, nonlinear rate", "Farther arrays flatten the nonlinear sheet more slowly.")
    trend(rates("distance", "nonlinear", DISTANCES, PERTURBATION), -1, \
        "for b0 = 0.1, 1, 1.5 the rates")
    claim("distance, effort", "Farther arrays take more actuation.")
    measured = efforts("distance", "linear", DISTANCES)
    since = farther_is_more_since()
    verdict(ordered(measured, 1), "for b0 = 0.1, 1, 1.5 the efforts are " shown(measured, "%.3g") \
        (since == "" ? "" : "; the energies are in the stated order from t = " since " on"))
    claim("distance, nonlinear effort", \
        "At each distance, the nonlinear sheet takes less actuation than the linear one.")
    less_effort("distance", DISTANCES)

    found_in("5", 11)
    claim("cost, linear rate", "A higher cost r flattens the linear sheet more slowly.")
    trend(rates("cost", "linear", COSTS, PERTURBATION), -1, "for r = 0.01, 1, 100 the rates")
    claim("cost, nonlinear rate", "A higher cost r flattens the nonlinear sheet more slowly.")
    trend(rates("cost", "nonlinear", COSTS, PERTURBATION), -1, "for r = 0.01, 1, 100 the rates")
    claim("cost, late slow-down", "For r = 0.01, the nonlinear decay slows down at later times.")
    judge_choices("slows down")
    claim("cost, effort", "A higher cost r takes less actuation.")
    trend(efforts("cost", "linear", COSTS), -1, "for r = 0.01, 1, 100 the efforts")
    claim("cost, weak effect", \
        "Four orders of magnitude in the cost r change the actuation little.")
    split(efforts("cost", "linear", COSTS), spent, " ")
    verdict(about(spent[1], spent[2]) && about(spent[3], spent[2]), sprintf("the effort at " \
        "r = 0.01 is %.2f times that at r = 1, and at r = 100 it is %.2f times that", \
        spent[1] / spent[2], spent[3] / spent[2]))
    claim("cost, nonlinear effort", \
        "At each cost r, the nonlinear sheet takes less actuation than the linear one.")
    less_effort("cost", COSTS)

    found_in("5", 12)
    claim("wavenumber, linear rate", \
        "Each wavenumber of the initial condition decays at the rate of its closed-loop pole.")
    split(measured = rates("wavenumber", "linear", "1 2 4", PERTURBATION), found, " ")
    verdict(about(found[1], pole_rate(1)) && about(found[2], pole_rate(2)) &&
            about(found[3], pole_rate(4)), \
        "for n0 = 1, 2, 4 the rates are " shown(measured, "%.4g") ", and the poles give " \
        shown(pole_rate(1) " " pole_rate(2) " " pole_rate(4), "%.4g"))
    claim("wavenumber 4", "An initial condition of wavenumber 4 and amplitude 0.2 is stabilised.")
    judge_choices("survives")
    claim("wavenumber, nonlinear rate", \
        "The nonlinear sheet decays more slowly than the linear one, and the more so the higher" \
        " the initial wavenumber n0.")
    judge_choices("lags")

    found_in("5", 13)
    claim("superposition, rate", \
        "Wavenumbers 1 to 4 together end up decaying as wavenumber 1 alone does.")
    mixed = late_rate("superposition-nonlinear-1-4.vs", PERTURBATION)
    single = late_rate("superposition-nonlinear-1.vs", PERTURBATION)
    verdict(about(mixed, single), sprintf("the late rates are %.4g and %.4g", mixed, single))
    claim("superposition, nonlinear rate", \
        "From wavenumbers 1 to 4 together, the nonlinear sheet decays a little more slowly than" \
        " the linear one.")
    judge_choices("mixture lags")
    claim("superposition, actuation", \
        "From wavenumbers 1 to 4 together, the nonlinear actuation energy first rises.")
    judge_choices("mixture rises")
}
