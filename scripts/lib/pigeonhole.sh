# A problem that outlasts a short time limit, for the checks of how verifiers show a timeout:
# 15 pigeons sit in 14 holes, no two in one.
holes=14

# seats: the Boolean variables, one on each line.
seats() {
    local pigeon
    for ((pigeon = 0; pigeon <= holes; pigeon++)); do
        seq -f "s${pigeon}_%g" $holes
    done
}

# pigeonhole: the constraints, one on each line, written with `!`, `||` and `&&`.
pigeonhole() {
    local pigeon hole
    for ((pigeon = 0; pigeon <= holes; pigeon++)); do
        seq -f "s${pigeon}_%g" -s ' || ' $holes
        for ((hole = 1; pigeon > 0 && hole <= holes; hole++)); do
            echo "!(s${pigeon}_$hole && ($(seq -f "s%g_$hole" -s ' || ' 0 $((pigeon - 1)))))"
        done
    done
}
