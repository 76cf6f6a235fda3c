# Each curve is the intensities at one time, drawn about that time on the vertical axis.
eval page(7, 7)
set xrange [1:64]
set xtics ('1' 1, '16' 16, '32' 32, '48' 48, '64' 64)
set yrange [-0.02:0.12]
set ytics 0, 0.02, 0.1
unset key

set multiplot layout 3, 2 margins 0.09, 0.89, 0.07, 0.96 spacing 0.04, 0.08
do for [row = 1:3] {
    file = 'cascade-'.word('linear nonlinear disturbed', row).'.tsv'
    heading = word('linear nonlinear "nonlinear, error 10^{−8} added"', row)
    bar = row < 3 ? 0.1 : 1e7
    bar_length = 0.025
    set xlabel row == 3 ? 'actuator {/:Italic k}′' : ''
    do for [side = 0:1] {
        letter = 2 * row - 1 + side
        eval panel('abcdef'[letter:letter], heading.(side ? ', lower' : ', upper'))
        set ylabel side ? '' : TIME
        set format y side ? '' : '%h'
        if (side) {
            set arrow 1 from graph 1.04, first 0.04 rto 0, bar_length heads size 1, 90 linetype 7
            set label 1 '{/:Italic g} = '.(row < 3 ? gprintf('%g', bar) : gprintf('10^{%T}', bar)) \
                at graph 1.07, first 0.04 + bar_length / 2 font ',9'
        }
        plot for [time = 0:10] file index time every 2::side \
            using (($2 + 1 - side) / 2):($1 + $3 / bar * bar_length) \
            with lines linetype (row == 1 ? 1 : 2) linewidth row == 3 ? 0.6 : 1.2
        unset arrow 1
        unset label 1
    }
}
unset multiplot
