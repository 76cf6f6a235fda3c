# MAT and .npy files, into vs-pack and out of vs-show. SciPy, NumPy and Octave are the references.
# shellcheck disable=SC2154 # bats sets stderr
load helpers
load pack

python() {
    system_python -c "import numpy as np, scipy.io as io, scipy.sparse as sp
$(cat)"
}

needs_matio() {
    [[ $(vs-pack "$DATA/hdf5.mat" 2>&1) != *'libmatio was missing'* ]] || skip 'built without libmatio'
}

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    python <<'END'
m = np.array([[1, 2, 0], [4, 5, 6]])
for order in '<>':
    for kind in 'i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8'.split():
        np.save(f'type{order}{kind}', m.astype(order + kind))
np.save('type-fortran', np.asfortranarray(m * 1.0))
with open('type-version3.npy', 'wb') as file:
    np.lib.format.write_array(file, m, version=(3, 0))
arrays = dict(scalar=0.1, vector=[0.1, -2.5], bool=[True, False], single=np.float32([0.1, 1e-45]),
              half=np.float16([0.1, 65504, -6e-8]), signed=np.int64([-2**63, 2**63 - 1]),
              byte=np.int8([-128, -1]), unsigned=np.uint64([2**64 - 1]), complex=[1j],
              cube=np.ones((2, 2, 2)), nan=[[1, np.nan]], text=['a'], empty=[],
              object=np.array([None]), fields=np.zeros(2, 'f8,f8'))
for name, array in arrays.items():
    np.save(name, array)
np.savez('archive', m)

bits = np.random.default_rng(1).integers(0, 0x7FF << 52, 2000)
doubles = np.concatenate([bits.view(float), 2.0 ** np.arange(-1074, 1024), [1e23, -1.7976931348623157e308]])
np.save('doubles', doubles[:, None])

plant = dict(A=m / 10, S=sp.csc_matrix(m * 0.3), Z=sp.csc_matrix((2, 2)), I=np.int16(-m), F=np.float32(m / 10),
             L=m > 1, U=np.uint64(2**64 - 1), title='plant', C=np.array([1, 'a'], object), E=np.zeros((0, 0)),
             T=np.ones((2, 2, 2)), sys=dict(B=[[7.5]], inner=dict(D=8.5)))
plant['2nd try'] = 9
io.savemat('plain.mat', plant)
io.savemat('compressed.mat', plant, do_compression=True)
io.savemat('four.mat', dict(A=m / 10, S=sp.csc_matrix(m * 0.3)), format='4')
io.savemat('complex.mat', dict(A=m, G=m * 1j))
io.savemat('one.mat', dict(only=doubles[:, None], title='plant'), do_compression=True)
END
}

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" && ln -s "$BATS_FILE_TMPDIR"/*.{npy,npz,mat} .
}

@test ".npy: every real type, byte order and layout" {
    local file count=0
    for file in type*.npy; do
        [[ $(vs-pack A="$file" | rows) == '1 2 0;4 5 6' ]]
        count=$((count + 1))
    done
    ((count == 24))
    gives scalar.npy 0.1
    gives vector.npy '0.1 -2.5'
    gives bool.npy '1 0'
    gives single.npy '0.1 1e-45'
    gives half.npy '0.1 65500 -6e-08'
    gives signed.npy '-9223372036854775808 9223372036854775807'
    gives byte.npy '-128 -1'
    gives unsigned.npy 18446744073709551615
    [[ $(vs-pack --digits 9 A=- < <(cat vector.npy)) == *'# digits: 9'*'0.1 -2.5'* ]]
}

@test ".npy: what is not a matrix of numbers is refused" {
    fails 2 '3 dimensions' vs-pack A=cube.npy
    fails 2 '(1,2) is NaN' vs-pack A=nan.npy
    fails 2 'astype(float)' vs-pack A=text.npy
    fails 2 'astype(float)' vs-pack A=object.npy
    fails 2 'named fields' vs-pack A=fields.npy
    fails 2 empty vs-pack A=empty.npy
    fails 2 truncated vs-pack A=<(head -c -1 vector.npy)
    fails 2 'more data' vs-pack A=<(cat vector.npy vector.npy)
}

@test "a double becomes the decimal that Python prints, and comes back bit for bit" {
    vs-pack A=doubles.npy >doubles.vs
    vs-show A --digits all doubles.vs >words
    vs-show A -o back.npy doubles.vs
    vs-show -o back.mat doubles.vs
    python <<'END'
from decimal import Decimal
doubles = np.load('doubles.npy')
assert [Decimal(word) for word in open('words')] == [Decimal(repr(float(x))) for x in doubles.flat]
assert np.array_equal(np.load('back.npy'), doubles)
assert np.array_equal(io.loadmat('back.mat')['A'], doubles)
END
    needs_matio
    [[ $(vs-pack A=one.mat | rows) == "$(rows <doubles.vs)" ]]
}

@test ".mat: every matrix is taken, and every other variable is named" {
    needs_matio
    for file in plain.mat compressed.mat "$DATA/hdf5.mat"; do
        vs-pack "$file" >all.vs 2>notes
        [[ $(vs-show all.vs | cut -d ' ' -f 1 | sort | xargs) == 'A F I L S U Z' ]]
        [[ $(dense A <all.vs) == '0.1 0.2 0;0.4 0.5 0.6' && $(dense F <all.vs) == "$(dense A <all.vs)" ]]
        [[ $(dense S <all.vs) == '0.3 0.6 0;1.2 1.5 1.7999999999999998' && $(dense Z <all.vs) == '0 0;0 0' ]]
        [[ $(dense I <all.vs) == '-1 -2 0;-4 -5 -6' && $(dense L <all.vs) == '0 1 0;1 1 1' ]]
        [[ $(dense U <all.vs) == 18446744073709551615 ]]
        for name in 'title (text)' 'C (a cell array)' 'E (empty)' 'T (an array of more' sys.B; do
            grep -F "$name" notes
        done
        gives "$file:sys.inner.D" 8.5
    done
    [[ $(vs-pack four.mat | rows) == '0.1 0.2 0;0.4 0.5 0.6;0.3 0.6 0;1.2 1.5 1.7999999999999998' ]]
}

@test ".mat: one variable" {
    needs_matio
    gives plain.mat:I '-1 -2 0;-4 -5 -6'
    gives 'plain.mat:2nd try' 9
    gives complex.mat '1 2 0;4 5 6'
    [[ $(vs-pack plain.mat 2>&1) == *'2nd try: a block cannot have such a name'* ]]
    fails 2 'no matrix B; the file has A, S' vs-pack B=plain.mat:B
    fails 2 FILE:NAME vs-pack B=plain.mat
    fails 2 'title is text' vs-pack B=plain.mat:title
    fails 2 'A is given twice' vs-pack A=1 four.mat
    fails 2 'A is given twice' vs-pack four.mat A=1
    fails 2 'cannot open none.mat:' vs-pack A=none.mat:A
    fails 2 pipe vs-pack <(cat plain.mat)
}

@test ".mat: a truncated or damaged file gives no numbers" {
    needs_matio
    for file in plain.mat one.mat four.mat; do
        for size in 60 150 -9; do
            head -c "$size" "$file" >short.mat
            fails 2 'truncated or damaged' vs-pack short.mat
        done
    done
    head -c -100 "$DATA/hdf5.mat" >short.mat
    fails 2 'cannot read' vs-pack short.mat
    cp one.mat flipped.mat
    printf x | dd of=flipped.mat bs=1 seek=5000 conv=notrunc 2>/dev/null
    fails 2 damaged vs-pack flipped.mat
}

@test "a build without libmatio says what is missing" {
    local objects=$BUILD/obj
    [[ -z ${SANITIZED:-} ]] || skip "the objects need the sanitizers' libraries"
    cc -std=c11 -D_GNU_SOURCE -I"$ROOT/lib" -DWITHOUT_MATIO -pthread -o bare-pack "$ROOT/lib/io/binary/matfile.c" \
        "$objects/tools/vs-pack.o" "$BUILD/libvs.a" -lmpfr -lgmp -lfftw3 -lm
    fails 2 'libmatio was missing' ./bare-pack plain.mat
    [[ $(./bare-pack A=scalar.npy | rows) == 0.1 && $(ldd "$(command -v vs-pack)") != *matio* ]]
}

@test "a design goes through Octave's MAT files and back" {
    needs_matio
    design -N 2 >design.vs
    vs-show -o design.mat design.vs
    octave-cli --eval '
        saved = load("design.mat"); stream = load("design.vs");
        assert(sort(fieldnames(saved)), sort(fieldnames(stream)));
        for [value, name] = stream, assert(saved.(name), full(value)); end
        A = sparse(saved.A); P = saved.P; K = saved.K; mask = [true false];
        flags = sparse(mask); letters = ["ab"; "cd"];
        save -v7 seven.mat flags letters A P K mask; save -v6 six.mat flags A P K mask;
        save text.mat flags letters A P K mask'
    for file in seven.mat six.mat text.mat; do
        vs-pack "$file" >back.vs 2>notes
        grep 'flags (sparse and logical' notes || [[ $(dense flags <back.vs) == '1 0' ]]
        vs-cmp --digits 15 design.vs back.vs A P K
        [[ $(dense mask <back.vs) == '1 0' ]]
    done
}

@test "vs-show -o saves parts, strings and large sparse matrices, and warns of the range" {
    vs-pack A='[1 2 3; 4 5 6]' S='2*eye(3000, 4000)' X='[1e400 -1e309 1e-400 1e-310 1]' >in.vs
    printf '# name: word\n# type: string\n# elements: 1\n# length: 5\nsheet\n' >>in.vs
    printf '# name: gap\n# type: matrix\n# rows: 1\n# columns: 2\nNA -Inf\n' >>in.vs
    vs-show -o all.mat in.vs 2>notes
    grep 'X has 2 entries above the range of double' notes
    grep 'X has 2 entries below the range of double' notes
    [[ $(wc -l <notes) == 2 && $(vs-show X -o X.npy in.vs 2>&1) == *'range of double'* ]]
    run -0 vs-show A --columns 2:3 -o part.npy in.vs
    [[ -z $output ]]
    python <<'END'
saved = io.loadmat('all.mat')
assert saved['A'].tolist() == [[1, 2, 3], [4, 5, 6]] and saved['word'].tolist() == ['sheet']
assert (saved['S'] != 2 * sp.eye(3000, 4000)).nnz == 0
assert saved['X'].tolist() == np.load('X.npy').tolist() == [[np.inf, -np.inf, 0, 1e-310, 1]]
assert np.isnan(saved['gap'][0, 0]) and saved['gap'][0, 1] == -np.inf
assert np.load('part.npy').tolist() == [[2, 3], [5, 6]]
END
    fails 2 'one matrix' vs-show -o all.npy in.vs
    fails 2 '.mat or .npy' vs-show A -o A.csv in.vs
    fails 2 'does not go with' vs-show A --csv -o A.npy in.vs
}

@test "a failed write leaves the old file" {
    vs-pack A='ones(50)' >in.vs
    mkdir out
    for file in out/old.mat out/old.npy; do
        echo precious >"$file"
        fails 2 'cannot write' bash -c "ulimit -f 4; vs-show A -o $file in.vs"
        fails 2 'no block B' vs-show B -o "$file" in.vs
        [[ $(<"$file") == precious ]]
    done
    [[ $(find out -type f | wc -l) == 2 ]]
}

@test "--digits all prints each number as the stream has it" {
    local long=0.1234567890123456789012345678901234567890123456789
    [[ $(vs-pack A="[$long 1e-400; 0 -2.50]" | vs-show A --digits all --csv) == "$long,1e-400"$'\n0,-2.50' ]]
    [[ $(vs-pack r=$long | vs-show --digits all) == *" $long" ]]
    fails 2 --digits vs-show --digits most </dev/null
}

@test ".npy: long doubles of x86 are read whatever their padding, and others are refused" {
    python <<'END'
from fractions import Fraction
import struct

def parts(x, bits):
    x = Fraction(x)
    power = x.numerator.bit_length() - x.denominator.bit_length()
    power -= abs(x) < Fraction(2) ** power
    return (x < 0) << 15 | power + 16383, round(abs(x) * Fraction(2) ** (bits - power))

def x86(x, padding):
    head, significand = parts(x, 63) if x else (0, 0)
    return struct.pack('<QH', significand, head) + padding

def quadruple(x):
    head, significand = parts(x, 112) if x else (0, 1 << 112)
    return (head << 112 | significand - (1 << 112)).to_bytes(16, 'little')

def save(name, elements):
    with open(name + '.npy', 'wb') as file:
        np.lib.format.write_array_header_1_0(
            file, dict(descr='<f16', fortran_order=False, shape=(len(elements),)))
        file.write(b''.join(elements))

tenth = Fraction(1, 10)
for k, padding in enumerate([bytes(6), b'\x12\x34\xfc\x7f\0\0', b'\xaa' * 6]):
    save(f'x86-{k}', [x86(x, padding) for x in (0, tenth, -3)])
save('zeros', [bytes(16)] * 2)
for k, row in enumerate([[1, 2, 0], [tenth], [0.1, 1], [Fraction(1, 3)], [2 ** 5000], [1 - tenth ** 30]]):
    save(f'foreign-{k}', [quadruple(x) for x in row])
save('foreign-pairs', [struct.pack('<dd', x, 0) for x in (1, 2.5)])
END
    for file in x86-*.npy; do [[ $(vs-pack A="$file" | dense A) == '0 0.1 -3' ]]; done
    [[ $(vs-pack A=zeros.npy | dense A) == '0 0' ]]
    for file in foreign-*.npy; do fails 2 'another processor' vs-pack A="$file"; done
}

@test "an object in Octave's text is left out, and its fields are no variables" {
    mkdir @plant
    echo 'function p = plant(a) p = class(struct("A", a, "inner", struct("B", 7)), "plant"); end' >@plant/plant.m
    octave-cli --norc --quiet --eval 'A = [1 2]; sys = plant(9); c = {sys}; f = @() sys;
        done = onCleanup(@() 1); B = 3; save -text saved.txt A sys c f done B'
    vs-pack saved.txt >packed.vs 2>notes
    grep -q 'left out.* sys (an object)' notes
    [[ $(rows <packed.vs) == '1 2;3' && $(vs-show B saved.txt) == 3 ]]
    fails 2 'sys is an object' vs-pack A=saved.txt:sys
}

@test "an export warns when doubles cannot hold a product that the loop needs" {
    # BK = 1e20 + 1 - 1e20, which is 0 in doubles.
    vs-pack A=1 B='[1 1]' K='[100000000000000000001; -1e20]' >lost.vs
    for what in '-o all.mat' 'K -o K.npy'; do
        # shellcheck disable=SC2086 # several words
        run -0 vs-show $what lost.vs
        [[ $output == *'product B*K by about 1e+00 times its size'* ]]
    done
    run -0 vs-show A -o A.npy lost.vs
    [[ -z $output ]]
    design -N 7 --sensors 8 | with_estimator >small.vs
    run -0 vs-show -o small.mat small.vs
    [[ -z $output ]]
    design -N 63 >large.vs
    run -0 vs-show -o large.mat large.vs
    [[ $output == *'B and K need more digits than a double has'* ]]
}
