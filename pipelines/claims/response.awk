# The shape, the spectrum and the intensities of the usual run: N = 31, Nc = 64, amplitude 0.2.

function sigma(run, sample, n) { return at(run, "spectrum", sample, n + 1) }

# The largest, over time, of all higher wavenumbers together relative to wavenumber 1.
function harmonics(run,    sample, n, sum, largest) {
    for (sample = 1; sample <= samples(run); sample++) {
        sum = 0
        for (n = 2; n <= scalar(run, "N"); n++) sum += sigma(run, sample, n)
        largest = max(largest, sum / sigma(run, sample, 1))
    }
    return largest
}

# Side 0 is the upper array, and k counts from 0.
function intensity(run, sample, side, k) {
    return at(run, "intensities", sample, 2 + 2 * (k % scalar(run, "pairs")) + side)
}

function largest_intensity(run,    sample, j, largest) {
    for (sample = 1; sample <= samples(run); sample++)
        for (j = 2; j <= columns(run, "intensities"); j++)
            largest = max(largest, abs(at(run, "intensities", sample, j)))
    return largest
}

# The most changes of sign around one array at one time. A single wave has two.
function sign_changes(run,    sample, side, k, count, most) {
    for (sample = 1; sample <= samples(run); sample++)
        for (side = 0; side <= 1; side++) {
            count = 0
            for (k = 0; k < scalar(run, "pairs"); k++)
                count += intensity(run, sample, side, k) * intensity(run, sample, side, k + 1) < 0
            most = max(most, count)
        }
    return most
}

# The phase, in degrees, of an array's wave at t = 0.
function phase(run, side,    k, angle, c, s) {
    for (k = 0; k < scalar(run, "pairs"); k++) {
        angle = 2 * PI * k / scalar(run, "pairs")
        c += intensity(run, 1, side, k) * cos(angle)
        s += intensity(run, 1, side, k) * sin(angle)
    }
    return atan2(s, c) * 180 / PI
}

# The largest intensity over that of the linear run from the same initial condition.
function magnification(run) {
    return largest_intensity(run) / (sqrt(energy_scale(run, LINEAR)) * largest_intensity(LINEAR))
}

function measurement(question, run) {
    if (question == "signs")
        return "the sign changes at most " sign_changes(run) " times along an array of 64"
    return sprintf("the largest is %.3g times that of the linear run", magnification(run))
}

function answer(question, run) {
    if (question == "signs")
        verdict(sign_changes(run) > ABOUT * scalar(run, "pairs"), measurement(question, run))
    else
        verdict(magnification(run) >= ORDERS, measurement(question, run))
}

function judge_choices(question) {
    answer(question, "intensities-nonlinear.vs")
    alternative(POINT_VORTEX)
    answer(question, "intensities-point-vortex.vs")
    alternative("double precision")
    answer(question, "intensities-double.vs")
    alternative(HEIGHT)
    answer(question, "intensities-height.vs")
    alternative("error of 1e-8 added to the state")
    illustration(measurement(question, "intensities-disturbed.vs"))
}

BEGIN {
    LINEAR = "intensities-linear.vs"
    linear = harmonics("evolution-linear.vs")
    nonlinear = harmonics("evolution-nonlinear.vs")

    found_in("5", 8)
    claim("shape", "The nonlinear sheet flattens with little change of shape.")
    verdict(nonlinear < ABOUT, sprintf("the harmonics reach %.2g of wavenumber 1", nonlinear))

    claim("linear transfer", "The linear run passes little energy to higher wavenumbers.")
    verdict(linear < VISIBLE, sprintf("the harmonics reach %.1g of wavenumber 1", linear))

    # Transfer by a quadratic term is relatively half as large from half the amplitude. Rounding
    # errors and a linear coupling are not.
    claim("nonlinear transfer", \
        "Nonlinear transfer makes the higher wavenumbers larger than in the linear run.")
    half = harmonics("evolution-half.vs")
    verdict(nonlinear > max(VISIBLE, ORDERS * linear) && about(2 * half, nonlinear), \
        sprintf("the harmonics reach %.2g of wavenumber 1, and %.2g from half the amplitude; " \
            "in the linear run they reach %.1g", nonlinear, half, linear))

    found_in("5", 9)
    claim("linear intensities", "The linear intensities form a smooth wave along each array.")
    verdict(sign_changes(LINEAR) == 2, measurement("signs", LINEAR))

    # Half a turn is no shift: it is the sign convention of the lower array.
    claim("phase of the arrays", \
        "The waves of intensity along the two arrays are shifted against each other.")
    shift = abs(phase(LINEAR, 0) - phase(LINEAR, 1)) % 180
    verdict(min(shift, 180 - shift) > ABOUT * 90, sprintf("the shift is %.0f degrees", shift))

    claim("nonlinear intensities, signs", \
        "In the nonlinear run, neighbouring actuators often have intensities of opposite signs.")
    judge_choices("signs")

    claim("nonlinear intensities, size", \
        "The nonlinear intensities exceed the linear ones by orders of magnitude.")
    judge_choices("size")
}
