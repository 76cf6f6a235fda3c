# shellcheck disable=SC2154 # bats sets stderr
load helpers

# rows < STREAM: the data lines as they were written, joined by semicolons.
rows() {
    grep -v -e '^#' -e '^$' | paste -s -d ';'
}

# reads CONTENTS EXPECTED [OPTION...]: CONTENTS has backslash escapes. Notes go to the file notes.
reads() {
    local got
    printf '%b' "$1" >table
    got=$(vs-pack "${@:3}" A=table 2>notes | rows) || true
    echo "$1 gave: $got $(cat notes)"
    [[ $got == "$2" ]]
}

# refuses CONTENTS LINE TEXT [OPTION...]
refuses() {
    printf '%b' "$1" >table
    echo "$1"
    fails 2 "$3" vs-pack "${@:4}" A=table && [[ $stderr == *"vs-pack: table:$2: "* ]]
}

@test "literals, files and standard input make one stream" {
    echo '5 6' >b.txt
    echo 7 | vs-pack A='[0 1; 0 0]' B=b.txt C=- r=-3.5 v="[1 2]'" >out
    [[ $(rows <out) == '0 1;0 0;5 6;7;-3.5;1;2' ]]
    [[ $(value r <out) == -3.5 && $(tail -n 1 out) == '# end' ]]
}

@test "numbers keep their text" {
    local long=0.12345678901234567890123456789012345678901234567890
    reads "$long 1e-400\n+1.50D+03 -.5d0" "$long 1e-400;1.50e+03 -.5e0"
}

@test "blocks are exact unless --digits says otherwise" {
    [[ $(vs-pack A=1.5) != *'# digits'* && $(vs-pack --digits 7 A=1.5) == *'# digits: 7'* ]]
}

@test "separators, quotes and line ends" {
    for table in '1.5 2\n3 -4' ' 1.5 \t 2 \r\n\r\n 3  -4\r\n' '1.5\t2\r3\t-4\r' '1.5,2\n3,-4\n' \
        '1.5, 2,\n3, -4,\n' '1,5;2\n3;-4' '1.5;2;\n3;-4;' '"1,5","2"\n"3","-4"' '1,5\t2\n3\t-4' \
        ',1.5,2,,\n,,,,\n,3,-4,,' '\t1.5 2\n\t3 -4' 'sep=;\n1,5;2\n3;-4' \
        '# one\n1.5 2 % two\n% three\n3 -4 # four\n\x1a'; do
        reads "$table" '1.5 2;3 -4'
        [[ ! -s notes ]]
    done
    reads '1,2\n3,4' '1 2;3 4'
    reads '"1,234.5",2' '1234.5 2'
    reads '1.234,5;1.000' '1234.5 1000'
    reads '1\xc2\xa0234,5;2' '1234.5 2'
}

@test "encodings and the minus sign" {
    reads '\xef\xbb\xbf1 \xe2\x88\x922e\xe2\x88\x923' '1 -2e-3'
    reads '\xff\xfe1\0\t\0\x12\x222\0\r\0\n\0' '1 -2'
    reads '\xfe\xff\x001\0 \x002' '1 2'
    reads '1\0 \x002\0' '1 2'
    reads '\xef\xbc\x91\n2' '1;2'
    reads 'Gr\xf6\xdfe \x96 A\n1 2' '1 2'
    grep -q 'Größe' notes
}

@test "a title, a header and an index are skipped with a note" {
    reads 'Plant 3,,\n\nx,y,"z, m"\n1,2,3\n4,5,6' '1 2 3;4 5 6'
    grep -q 'table:1: skipped a title' notes
    grep -q 'table:3: skipped a header' notes
    reads '\x60\x60\x60csv\nx,y\n-,-\n1,2\n\x60\x60\x60' '1 2'
    reads '2x2 matrix\n1 2\n3 4' '1 2;3 4'
    for table in ',a,b\n0,1.5,2\n1,3,4' ',0,1\n0,1.5,2\n1,3,4' '\ta\tb\nx\t1.5\t2\ny\t3\t4' \
        ',a,b\n-,m,-\n0,1.5,2\n1,3,4' \
        '"a" "b"\n"1" 1.5 2\n"2" 3 4' '     a  b\n0  1.5  2\n1  3    4'; do
        reads "$table" '1.5 2;3 4'
        grep -q index notes
    done
}

@test "MATLAB's, NumPy's and JSON's brackets" {
    for table in 'A = [1, 2; ...\n 3, 4];' '% plant\nA = [ % rows\n1 2\n3 4\n];' '[1 ...\n2;3 4]' \
        '[[1 2]\n [3 4]]' '[[1\n  2]\n [3\n  4]]' 'array([[1, 2],\n  [3, 4]],\n  dtype=int32)' \
        'A = np.array([[1,2],[3,4]])' '[\n [\n  1,\n  2\n ],\n [\n  3,\n  4\n ]\n]'; do
        reads "$table" '1 2;3 4'
    done
    reads 'array([1., 2.,\n       3., 4.])' '1. 2. 3. 4.'
    refuses '[[1 2 ... 8 9]\n [1 2 ... 8 9]]' 1 'left out'
    refuses '[[1 2]\n ...\n [3 4]]' 2 'left out'
    refuses '[1, 2,\n 3, 4]' 1 'two ways'
    refuses '[1 2;\n3 4' 2 truncated
    refuses '[1 2;\n3]' 2 ragged
    refuses '[1,,2]' 1 hole
    refuses '[1 - 2]' 1 'not a number'
    refuses '[1 2] * 3' 1 follows
    refuses 'A = [1 2]\nB = [3 4]' 2 follows
    refuses 'diag([1 2])' 1 'not a number'
    refuses '[[[1]]]' 1 nest
}

@test "Matrix Market" {
    local banner='%%MatrixMarket matrix'
    reads "$banner array real general\n% by columns\n2 2\n1\n2\n3\n4" '1 3;2 4'
    reads "$banner array real symmetric\n2 2\n1\n2\n3" '1 2;2 3'
    reads "$banner array real skew-symmetric\n2 2\n-5" '0 5;-5 0'
    reads "$banner coordinate integer symmetric\n2 2 2\n2 1 7\n2 2 1" '0 7;7 1'
    reads "$banner coordinate pattern general\n2 2 1\n1 2" '0 1;0 0'
    refuses "$banner coordinate real general\n2 2 2\n1 2 1\n1 2 0" 4 twice
    refuses "$banner coordinate real general\n2 2 1\n3 1 1" 3 outside
    refuses "$banner array real general\n2 1\n1\n" 3 truncated
    refuses "$banner array real general\n1 1\n1\n2" 4 'more entries'
    refuses "$banner array complex general\n1 1\n1 2" 1 real
}

@test "damage is refused with its line" {
    refuses '1 2\n3\n' 2 ragged
    refuses '1,2,3\n4,,6' 2 hole
    refuses '1,2,3\n4,5,' 2 hole
    refuses '1\t\t3\n\t5\t6' 1 hole
    refuses 'a,b,c\n1,2,\n3,4,' 2 hole
    refuses ',0,1\n1,2,3' 1 hole
    refuses '1 2\r\n3 NaN\r\n' 2 NaN
    refuses '1,2\n#N/A,4\n5,6' 2 '#N/A'
    refuses '1;5 %\n2;6 %' 1 '5 %'
    refuses '1 2\n3 4\ntotal 6' 3 total
    refuses '# only this' 1 'no numbers'
    refuses '# name: A\n# type: sparse matrix\n1 1 5' 2 Octave
}

@test "a slip in the first row does not make it a header" {
    for table in '1 x 3\n4 5 6' 'x,2,3\n4,5,6' 'NaN NaN\n1 2' 'O.5\n1.5' '1.2.3\n4' '"1,2\n3,4' \
        '1 2 3\n4,5,6\n7,8,9'; do
        refuses "$table" 1 'not a number'
    done
}

@test "what could be read two ways is refused until an option settles it" {
    refuses '1,234\n5,678' 1 'two ways'
    reads '1,234\n5,678' '1 234;5 678' --separator comma
    reads '1,234\n5,678' '1.234;5.678' --decimal comma
    reads '1,234\n5,678' '1234;5678' --separator space --decimal point
    reads 'a,b\n1,234\n5,678' '1 234;5 678'
    refuses '1,5\n0,05' 2 'two ways'
    refuses '1,25E-03\n2,5E+00' 1 'two ways'
    refuses 'x,y\n1,5,2,5' 2 'two ways'
    refuses '1,5 2,5' 1 'two ways'
    reads '1,5 2,5' '1.5 2.5' --decimal comma
    refuses '1,234\t5' 1 'two ways'
    refuses '1.234;5' 1 'two ways'
    refuses '"1,234",0.5' 1 'two ways'
    refuses '0,5;1,5\n2.5;3' 2 unlike
    refuses '0,1\n0.0,1.0\n2.0,3.5' 1 'two ways'
    reads '0,1\n0.0,1.0\n2.0,3.5' '0 1.0;2.0 3.5' --skip 1
    reads '0,1\n-2.5,-0.5' '0 1;-2.5 -0.5'
}

@test "input past the limits is refused at once" {
    local banner='%%MatrixMarket matrix array real general'
    fails 2 'not text' timeout 20 vs-pack A=/dev/zero
    for line in 1 '' '# comment' '['; do
        fails 2 'standard input' timeout 20 vs-pack A=- < <(yes "$line")
    done
    fails 2 limit timeout 20 vs-pack A=- < <(yes 1 | tr -d '\n')
    refuses "$banner\n1000000 1000000\n1" 2 limit
    refuses "$banner\n99999999999999999999999 1\n1" 2 limit
    refuses '1e999999999999' 1 limit
}

@test "wrong usage" {
    fails 2 'nothing to pack' vs-pack
    fails 2 NAME=FILE vs-pack table.csv
    fails 2 'name of a block' vs-pack 2A=1
    fails 2 twice vs-pack A=1 A=2
    fails 2 'cannot open missing' vs-pack A=missing
    fails 2 'cannot read' vs-pack A=.
}

@test "a file's name cannot forge a line of the stream" {
    local name=$'x\n# name: B\n# type: scalar\n1\n# end'
    echo 5 >"$name"
    [[ $(vs-pack A="$name" | vs-show) =~ ^A\ +5$ ]]
}
