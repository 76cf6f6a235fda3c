# What one sensor, at distance 1, can see.

# The size of wavenumber n in the sensor's first reading.
function footprint(n,    j, sum) {
    for (j = 4 * n - 3; j <= 4 * n; j++) sum += at("sensor.vs", "H", 1, j) ^ 2
    return sqrt(sum)
}

BEGIN {
    found_in("B")
    claim("one sensor", "The velocity at a single point makes every wavenumber observable.")
    verdict(!lost("sensor.vs"), rank_is("sensor.vs"))

    claim("one component", "One component of that velocity alone does not make them observable.")
    verdict(lost("sensor-row-1.vs") && lost("sensor-row-2.vs"), \
        rank_is("sensor-row-1.vs") " for u, " ranked("sensor-row-2.vs") " for v")

    claim("footprint", "Wavenumber n shows in the readings of a sensor at height y as n exp(-n y).")
    exponent = log(footprint(1) / (footprint(31) / 31)) / 30
    verdict(about(exponent, 1), sprintf("for y = 1 it shows as n exp(-%.3f n)", exponent))
}
