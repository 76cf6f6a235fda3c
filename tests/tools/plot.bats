# shellcheck disable=SC2154 # bats sets output and stderr
load helpers

# labelled NAME LABELS MATRIX: writes a stream to the file NAME.vs.
labelled() {
    vs-pack "$1=$3" | LABELS=$2 awk '/^# name:/ { print "# labels: " ENVIRON["LABELS"] } 1' >"$1.vs"
}

@test "energies are drawn on a logarithmic scale that reaches past doubles" {
    labelled energy 't perturbation actuation' '[0 1 0; 1 1e-200 1e-100; 2 1e-400 1e-300]'
    run -0 vs-plot energy energy.vs
    [[ $output == *1e-400* && $output == *'perturbation ***'* && $output == *'actuation ###'* ]]
}

@test "a linear scale reaches past doubles too" {
    labelled intensities 't g1' '[0 -4e-400; 1 4e-400]'
    run -0 vs-plot intensities <intensities.vs
    [[ $output == *-4e-400* ]]
}

@test "a shape has a curve for each time" {
    labelled shape 't gamma x y' '[0 0 0 1; 0 1 1 2; 2.5 0 0 3; 2.5 1 1 4]'
    run -0 vs-plot shape shape.vs
    [[ $output == *'t = 0 '* && $output == *'t = 2.5 '* ]]
}

@test "each pole is a point" {
    labelled poles 'Re Im' '[-1 2; -1 -2; 3 0]'
    [[ $(vs-plot poles poles.vs | tr -c -d x) == xxx ]]
}

@test "any other matrix is a map" {
    run -0 vs-plot A < <(vs-pack A='[1 0; -1e-400 1e-700]')
    [[ $output == *$'|@@  |\n|==..|'*'1.0e-700 .:-=+*#@ 1.0e0'* ]]
}

@test "a huge sparse matrix is pooled" {
    printf '%s\n' '%%MatrixMarket matrix coordinate real general' '1000000 1000000 1' '7 7 1' |
        vs-pack A=- >A.vs
    [[ $(vs-plot A A.vs) == *'largest of 50000 x '* ]]
    vs-plot A A.vs -o A.svg
}

@test "the ending chooses the format" {
    vs-pack A='[1 2; 3 4]' >A.vs
    for ending in png svg PDF; do
        vs-plot A A.vs -o "A.$ending"
    done
    [[ $(head -c 4 A.png | tail -c 3) == PNG && $(head -c 4 A.PDF) == %PDF ]]
    grep -q '</svg>' A.svg
    fails 2 .png vs-plot A A.vs -o A.jpg
}

@test "blocks with next to nothing in them are drawn all the same" {
    labelled energy 't a' '[0 0]'
    labelled authority 'Re Im sigma' '[0 0 0]'
    labelled spectrum 't' '[0 1 2 3 4 5 6 7 8 9; 1 0 0 0 0 0 0 0 0 0]'
    vs-pack Z='[0 0]' >Z.vs
    for name in energy authority spectrum Z; do
        vs-plot $name $name.vs
        vs-plot $name $name.vs -o $name.svg
    done
}

@test "labels and file names stay text" {
    labelled g $'t `touch\\x20ran` `>ran` ";system(">ran");" \';system(\'>ran\');\' a_b' \
        '[0 1 1 1 1 1; 1 2 3 4 5 6]'
    for name in '|touch ran;.svg' $'`touch ran`"\'.svg' $'a\nsystem "touch ran"\n.svg'; do
        vs-plot g g.vs -o "$name"
        grep -q -F 'a_b' "$name"
    done
    [[ $(vs-plot g g.vs) == *$'`>ran`'* && ! -e ran ]]
}

@test "a missing or failing gnuplot leaves the old picture" {
    local tool
    tool=$(command -v vs-plot)
    vs-pack A=1 >A.vs
    mkdir bin out
    echo old >out/A.png
    fails 2 'cannot run gnuplot' env PATH="$PWD/bin" "$tool" A A.vs -o out/A.png
    printf '#!/bin/sh\necho half\necho no luck >&2\nexit 1\n' >bin/gnuplot
    chmod +x bin/gnuplot
    fails 2 'gnuplot failed: no luck' env PATH="$PWD/bin" "$tool" A A.vs -o out/A.png
    [[ $(ls -A out) == A.png && $(<out/A.png) == old ]]
}

@test "bad input and wrong usage" {
    vs-pack A=1 >A.vs
    fails 2 'name the block' vs-plot A.vs
    fails 2 'no block B' vs-plot B A.vs
    fails 2 'one block' vs-plot A B A.vs
    fails 2 'cannot write' vs-plot A A.vs -o missing/A.svg
    printf '# name: E\n# type: matrix\n# rows: 0\n# columns: 2\n' >E.vs
    fails 2 empty vs-plot E E.vs
}

# script ARGUMENT...: prints the script that vs-plot gives to gnuplot for a picture.
script() {
    mkdir -p mock
    printf '#!/bin/sh\ncat\n' >mock/gnuplot
    chmod +x mock/gnuplot
    PATH=$PWD/mock:$PATH vs-plot "$@" -o script.svg && cat script.svg
}

# points PANEL_SERIES < SCRIPT: the x and y of one series, on one line.
points() {
    awk -v name="\$data$1" '$1 == "END" { on = 0 } on { print $1, $2 } $1 == name { on = 1 }' | xargs
}

@test "--each overlays the files, and without it the last one wins with a note" {
    labelled energy 't perturbation' '[0 1; 1 10]' && mv energy.vs first.vs
    labelled energy 't perturbation' '[0 100; 2 1000]' && mv energy.vs second.vs
    run -0 --separate-stderr vs-plot energy --each first.vs second.vs
    [[ $output == *'first.vs ***'* && $output == *'second.vs ###'* && -z $stderr ]]
    script energy --each first.vs second.vs >both
    [[ $(points 0_0 <both) == "0 0 1 1" && $(points 0_1 <both) == "0 2 2 3" ]]
    [[ $(script energy first.vs second.vs 2>notes | points 0_0) == "0 2 2 3" ]]
    grep -q -e --each notes
    vs-pack A=1 >A.vs
    fails 2 'A.vs: no block energy' vs-plot energy --each first.vs A.vs
    fails 2 overlaid vs-plot A --each A.vs A.vs
}

@test "a spectrum against wavenumber, at chosen times" {
    labelled spectrum 't sigma1 sigma2' '[0 1 0.1; 0.5 10 1e-400; 1 100 1000]'
    script spectrum --against wavenumber --times 0.4,end spectrum.vs >drawn
    [[ $(points 0_0 <drawn) == "1 1 2 -400" && $(points 0_1 <drawn) == "1 2 2 3" && -z $(points 0_2 <drawn) ]]
    [[ $(script spectrum --times 0.5: --columns end spectrum.vs | points 0_0) == "0.5 -400 1 3" ]]
    fails 2 'nothing to draw' vs-plot spectrum --times 7 spectrum.vs
    fails 2 'not a list' vs-plot spectrum --times 0,,1 spectrum.vs
    [[ $(script spectrum --times 1/2:pi --xrange '0:2^3' spectrum.vs) == "$(script spectrum --times 0.5: --xrange 0:8 spectrum.vs)" ]]
    fails 2 'does not suit' vs-plot spectrum --against position spectrum.vs
}

@test "intensities along each array follow the places of the actuators" {
    labelled intensities 't g1 g2 g3 g4' '[0 1 2 3 4]'
    labelled actuators 'x y' '[5 1; 2 -1; 3 1; 4 -1]'
    script intensities --against position intensities.vs actuators.vs >drawn
    [[ $(points 0_0 <drawn) == "3 3 5 1" && $(points 1_0 <drawn) == "2 2 4 4" ]]
    [[ $(script actuators actuators.vs | points 0_1) == "5 1 2 -1 3 1 4 -1" ]]
}

@test "open and closed poles together" {
    vs-pack A=3 B=1 K=5 | vs-eig >loop.vs
    script poles loop.vs >drawn
    [[ $(points 0_0 <drawn) == "3 0" && $(points 0_1 <drawn) == "-2 0" ]]
    [[ $(vs-plot poles loop.vs) == *'o open loop'*'x closed loop' ]]
}

@test "a response has a panel for its inputs, and frequencies are logarithmic" {
    labelled response 't x1 x2 u1' '[0 1 2 3; 1 4 5 6]'
    script response response.vs >drawn
    [[ $(points 0_1 <drawn) == "0 2 1 5" && $(points 1_0 <drawn) == "0 3 1 6" ]]
    labelled frequency 'omega largest smallest' '[0.1 100 1; 10 1 0.01]'
    [[ $(script frequency frequency.vs | points 0_1) == "-1 0 1 -2" ]]
    labelled geometry 't a b c d e' '[0 1 2 3 4 5; 1 1 2 3 3 5]'
    for name in response frequency geometry; do
        vs-plot $name $name.vs
        vs-plot $name $name.vs -o $name.svg
    done
}

@test "a digital design has the unit circle, and inputs that are held" {
    vs-pack A=2 B=1 Q=1 R=1 x0=1 >plant.vs
    vs-dare plant.vs | vs-gain | vs-eig | vs-response --time 2 >digital.vs
    script poles digital.vs | points 0_0 | xargs -n 2 >circle
    awk '($1 ^ 2 + $2 ^ 2 - 1) ^ 2 > 1e-18 { exit 1 } END { exit NR < 100 }' circle
    read -r _ u0 t1 held t2 _ < <(script response digital.vs | points 1_0)
    [[ $held == "$u0" && "$t1 $t2" == "1 1" ]]
    vs-care digital.vs | vs-gain | vs-eig | vs-response --time 2 --samples 2 >continuous.vs
    [[ $(script poles continuous.vs | points 0_0) == "2 0" ]]
    [[ $(script response continuous.vs | points 1_0 | wc -w) == 6 ]]
}

@test "a kernel shows one actuator, a lone point is marked, and an empty panel says why" {
    labelled kernel 'gamma x1 y1 x2 y2' '[0 1 2 3 4; 1 5 6 7 8]'
    [[ $(vs-plot kernel kernel.vs) == *y1* && $(vs-plot kernel kernel.vs) != *x2* ]]
    [[ $(script kernel --columns 4:5 kernel.vs | points 0_1) == "0 4 1 8" ]]
    labelled energy 't a' '[0 0; 1 5; 2 0]'
    [[ $(script energy energy.vs) == *'with linespoints'* ]]
    labelled energy 't a' '[0 0; 1 0]'
    [[ $(vs-plot energy energy.vs) == *'no finite nonzero values'* ]]
}

@test "the arrows of a flow point along the velocity" {
    labelled flow 't x y u v' '[0 0 0 1 0; 0 1 0 0 -1; 0 0 1 -1 0; 0 1 1 1 1]'
    [[ $(vs-plot flow flow.vs | tr -c -d '<>v/') == @('</'|'/<')@('>v'|'v>') ]]
    vs-plot flow flow.vs -o flow.svg
}

# frames GIF: each opens with a graphic control extension.
frames() {
    od -An -v -tx1 "$1" | tr -d '\n' | grep -o '00 21 f9 04' | wc -l
}

@test "a GIF has a frame for each time" {
    labelled shape 't gamma x y' '[0 0 0 1; 0 1 1 2; 1 0 0 3; 1 1 1 4; 2 0 0 0; 2 1 1 1]'
    vs-plot shape shape.vs -o run.gif
    [[ $(head -c 6 run.gif) == GIF89a && $(frames run.gif) == 3 ]]
    labelled energy 't a' '[0 1]'
    fails 2 'cannot be animated' vs-plot energy energy.vs -o run.gif
}

@test "a sheet is continued periodically, and has equal axes unless it is nearly flat" {
    labelled shape 't gamma x y' '[0 0 1 0.5; 0 3 4 -0.5]'
    script shape shape.vs >drawn
    points 0_0 <drawn | xargs -n 2 | awk '{ printf "%.4f %g,", $1, $2 }' >curve
    grep -qF -- '-2.2832 -0.5,1.0000 0.5,4.0000 -0.5,7.2832 0.5,' curve
    grep -q '^set xrange \[0:6.28318' drawn
    grep -qx 'set size ratio -1' drawn
    labelled shape 't gamma x y' '[0 0 1 1e-3; 0 3 4 -1e-3]'
    [[ $(script shape shape.vs) != *'ratio -1'* ]]
}

@test "Bode and Nyquist show the transfer function of 1 / (s + 1)" {
    vs-pack A=-1 B=1 C=1 | vs-response --frequencies 1:100 --samples 2 --phase >lag.vs
    script bode lag.vs >drawn
    read -r omega magnitude _ < <(points 0_0 <drawn)
    near "$magnitude" -0.150515 1e-5 # log10 of 1 / sqrt(2)
    [[ $omega == 0 && $(points 1_0 <drawn) == '0 -45 '* ]]
    script nyquist lag.vs >drawn
    [[ $(points 0_0 <drawn) == '0.5 -0.5 '* && $(points 0_1 <drawn) == '0.5 0.5 '* ]]
    vs-plot bode lag.vs -o bode.svg
    vs-plot nyquist --each lag.vs lag.vs
    fails 2 'vs-response --frequencies --phase' vs-plot bode < <(vs-pack A=1)
    fails 2 'lacks the columns' vs-plot nyquist < <(vs-pack transfer=1)
}

@test "negative frequencies get a linear axis, and no mirror image" {
    labelled transfer 'omega real imaginary magnitude' '[-2 6 8 10; 2 0 1 1]'
    [[ $(script bode transfer.vs | points 0_0) == '-2 1 2 0' ]]
    [[ $(script nyquist transfer.vs) != *negative* ]]
}

# complex NAME ROW...: prints a complex block.
complex() {
    printf '# name: %s\n# type: complex matrix\n# rows: %d\n# columns: %d\n' "$1" $(($# - 1)) "$(wc -w <<<"$2")"
    printf '%s\n' "${@:2}"
}

@test "a complex vector is points, a matrix has moduli, and a table has both parts" {
    [[ $(complex z '(1,2)' '(0,-3)' | script z | points 0_0) == '1 2 0 -3' ]]
    [[ $(complex M '(3e-400,4e-400) (0,0)' '(0,0) (0,20)' | vs-plot M) == *'5.0e-400 .:-=+*#@ 2.0e1'* ]]
    { echo '# labels: t y1' && complex output '(0,0) (1,2)' '(1,0) (3,-4)'; } | script output >drawn
    [[ $(points 0_0 <drawn) == '0 1 1 3' && $(points 0_1 <drawn) == '0 2 1 -4' ]]
    labelled response 't re_x1 im_x1 re_u1 im_u1' '[0 1 2 3 4; 1 5 6 7 8]'
    script response response.vs >drawn
    [[ $(points 1_1 <drawn) == '0 4 1 8' ]]
    grep -q 'data0_1 using 1:2 with lines linewidth 2 dashtype 2 linecolor 1' drawn
}

# field PART VALUE TIME...: writes vorticity.vs, on 16 x 9 points, with psi = x + y. VALUE is in awk.
field() {
    labelled vorticity "t x y vorticity psi" <(for t in "${@:3}"; do
        awk -v t="$t" "BEGIN { for (j = 0; j < 16; j++) for (y = -1; y <= 1; y += 0.25) {
            x = j * atan2(0, -1) / 8; print t, x, y, $2, x + y } }"
    done)
    sed -i "s/^# labels:/# field: $1\n&/" vorticity.vs
}

@test "a field is interpolated, periodically, and drawn the right way up" {
    field whole 'y * cos(x)' 0
    vs-plot vorticity vorticity.vs >drawn
    [[ $(sed -n 2p drawn) == '|#'*' '*'O'*' '*'#|' && $(tail -n 2 drawn) == '|O'*'#'*$'O|\n-1 '*' 1' ]]
    # gnuplot reads the image, and lists it as a table.
    script vorticity --xrange 5:8 --yrange 0:1 vorticity.vs >/dev/null
    { echo "set table 'pixels'" && LC_ALL=C sed '/^set terminal/d; /^set multiplot/d' script.svg; } | gnuplot 2>/dev/null
    awk '/^# Curve/ { image = $3 == 1 } image && /^ *[0-9]/ { count++; if (($3 - $2 * cos($1)) ^ 2 > 1e-6) exit 1 } END { if (count < 1e4) exit 1 }' pixels
}

@test "streamlines follow the levels of psi" {
    field whole 1 0
    script vorticity --streamlines --xrange 1:5 vorticity.vs >/dev/null
    LC_ALL=C sed -n '/^.lines </,/^END/p' script.svg |
        awk '$1 + 0 > 0 { count++; if (($3 + $4) ^ 2 > 1e-8) exit 1 } END { if (count < 100) exit 1 }'
}

@test "the panels and the frames of a field share one scale" {
    field perturbation '(1 + t) * sin(x)' 0 1 2
    [[ $(vs-plot vorticity vorticity.vs | grep -c '^-3 .* 3$') == 3 ]]
    [[ $(vs-plot vorticity --scale 7 --times 1 vorticity.vs) == *'t = 1'*'-7 '*' 7' ]]
    vs-plot vorticity --each vorticity.vs vorticity.vs -o film.gif
    [[ $(frames film.gif) == 3 ]]
    mv vorticity.vs perturbation.vs
    field whole 0 0 1 2 3 4 5 6
    [[ $(vs-plot vorticity vorticity.vs | grep 't = ') == 'vorticity, t = 6' ]]
    fails 2 'limit of 6 times' vs-plot vorticity --times 0: vorticity.vs
    fails 2 'cannot share a scale' vs-plot vorticity --each vorticity.vs perturbation.vs
}

@test "a layer is drawn between its walls, with the slots of the plant" {
    vs-layer -N 1 --functions 24 --pairs 2 2>/dev/null |
        vs-flow --open-loop --time 0.1 --samples 1 --digits 2 \
            --plant <(vs-layer -N 1 --pairs 2 --offset 0.5 --distance 0.75) |
        vs-energy --vorticity --flow --points 32 >run.vs
    script vorticity --times 0 run.vs >/dev/null
    [[ $(grep -ac '^set object .* first -*0.75 to' script.svg) == 2 ]]
    grep -aqx '1.5708 0.75' script.svg
    vs-plot vorticity --streamlines run.vs -o run.png
    vs-plot flow run.vs -o run.gif
}

@test "a field must be finite and fill a grid, and its options suit nothing else" {
    labelled vorticity 't x y vorticity' '[0 0 0 1; 0 1 0 1; 0 0 1 1; 0 0 1 1]'
    fails 2 'evenly spaced grid' vs-plot vorticity vorticity.vs
    labelled vorticity 't x y vorticity' '[0 0 0 1; 0 1 0 1; 0 0 1 1; 0 1 1 1e400]'
    fails 2 'not a finite double' vs-plot vorticity vorticity.vs
    fails 2 'column psi' vs-plot vorticity --streamlines vorticity.vs -o a.png
    field whole 1 0
    fails 2 'equal axes' vs-plot vorticity --xrange 0:1e9 vorticity.vs
    fails 2 'does not suit' vs-plot A --scale 1 < <(vs-pack A=1)
}

@test "ranges and a title" {
    labelled energy 't a' '[0 1; 1 1e-200; 2 1e-400; 3 1e-900]'
    script energy --xrange 0.5:2.25 --yrange 1e-500: energy.vs >drawn
    grep -qxF 'set xrange [0.5:2.25]' drawn
    grep -qxF 'set yrange [-500:-200]' drawn
    [[ $(vs-plot energy --title $'a_b "`touch ran`"' energy.vs) == *$'a_b "`touch ran`"'* && ! -e ran ]]
    fails 2 logarithmic vs-plot energy --yrange 0:1 energy.vs
    fails 2 'not a range' vs-plot energy --xrange 2:1 energy.vs
    run -0 vs-plot A --xrange 2: --yrange :1 < <(vs-pack A='[9 1 1e-7; 5 5 5]')
    [[ $output == *$'+\n|@@..|\n+'* ]]
}

@test "the user's settings for gnuplot and the locale leave the picture as it is" {
    labelled energy 't a' '[0 1.5; 0.5 2.5e-3]'
    vs-plot energy energy.vs -o plain.png
    printf 'set datafile separator ","\nset decimalsign locale\n' >.gnuplot
    localedef -i de_DE -f UTF-8 "$PWD/de_DE.UTF-8" || true
    HOME=$PWD GNUTERM=x11 LOCPATH=$PWD LC_ALL=de_DE.UTF-8 vs-plot energy energy.vs -o other.png
    cmp plain.png other.png
}

@test "discrete and continuous poles get a panel each" {
    vs-pack A=-1 B=1 C=1 Q=1 R=1 | vs-dare --period 0.5 | vs-gain | with_estimator |
        vs-eig --filter >poles.vs
    script poles poles.vs >drawn
    grep -qF 'set ylabel "Im\040z"' drawn
    grep -qF 'set ylabel "Im"' drawn
}

@test "a PDF has no date, so it is the same each time" {
    vs-pack A='[1 2; 3 4]' >A.vs
    vs-plot A A.vs -o first.pdf
    sleep 1
    vs-plot A A.vs -o second.pdf
    cmp first.pdf second.pdf
}

@test "a gnuplot that is too old is named" {
    mkdir bin
    printf '#!/bin/sh\nsed s/GPVAL_VERSION/5.2/g | %s\n' "$(command -v gnuplot)" >bin/gnuplot
    chmod +x bin/gnuplot
    vs-pack A=1 >A.vs
    fails 2 'version 5.2, and 5.4 or later' env PATH="$PWD/bin:$PATH" vs-plot A A.vs -o A.png
}
