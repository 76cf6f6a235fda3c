# Labels the runs of energies.gp in the right margin, each with a line to the end of its curve.
# Labels that would overlap are pushed apart. Heights are in decades.

count = words(values)
array tip[count]
array height[count]
top = -1e300
bottom = 1e300
do for [j = 1:count] {
    value = word(values, j)
    file = run(ends_early('nonlinear', value) ? 'linear' : 'nonlinear', value)
    ends = system(block_command(file, 'energy')." | sed -n '1p;$p' | paste -s -")
    first = log10(word(ends, energy))
    tip[j] = log10(word(ends, words(ends) / 2 + energy))
    height[j] = tip[j]
    if (first > top) { top = first }
    if (tip[j] < bottom) { bottom = tip[j] }
}

gap = tag_gap * (top - bottom)
do for [round = 1:20] {
    do for [j = 1:count] {
        do for [k = 1:count] {
            overlap = gap - (height[j] - height[k])
            if (tip[j] > tip[k] && overlap > 0) {
                height[j] = height[j] + overlap / 2
                height[k] = height[k] - overlap / 2
            }
        }
    }
}

# No label sinks below the lowest curve, where the axis has its own.
lift = 0
do for [j = 1:count] { if (bottom - height[j] > lift) { lift = bottom - height[j] } }

do for [j = 1:count] {
    set arrow j from graph 1, first 10 ** tip[j] to graph 1.05, first 10 ** (height[j] + lift) \
        nohead linestyle GUIDE
    set label j tag(word(values, j)) at graph 1.06, first 10 ** (height[j] + lift) font ',9'
}
