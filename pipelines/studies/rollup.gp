PAGE_WIDTH = 7.4; PAGE_HEIGHT = 4.3
eval page(PAGE_WIDTH, PAGE_HEIGHT)
set multiplot
array title[3] = ['no control', 'state feedback', 'compensator from the sheet']

set margins screen 0.6, screen 0.98, screen 0.13, screen 0.93
set xlabel TIME; set xtics 5
set ylabel 'energy of the waves'; eval logarithmic('y'); set yrange [3e-6:1]; unset mytics
set key bottom left
plot for [i = 1:3] 'flow-'.word('free 10 sheet', i).'-0.1.vs' index 'name: energy' using 1:2 \
    with lines linetype word('2 1 3', i) + 0 title title[i]

unset logscale; unset xlabel; unset ylabel
load 'field.gp'
do for [i = 1:3] {
    eval place(0.1, 4.3 - 1.4 * i, 3.3, WALL)
    eval heading(title[i])
    eval field('field-'.word('free state sheet', i).'-8.vs', i > 1, i > 2)
}
unset multiplot
