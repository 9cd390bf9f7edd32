#!/usr/bin/env bash
# Checks the sums of the packages in a folder, unpacks the portable archive elsewhere, and runs its
# self-test in a real window with no Python on the path. Needs xvfb.
set -euo pipefail
cd "${1:?usage: check-portable.sh DIST_FOLDER}"
sha256sum --check SHA256SUMS
archive=$PWD/$(grep -o '[^ ]*\.tar\.xz$' SHA256SUMS)

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/Planificación de año" "$work/home"
tar --extract --file "$archive" -C "$work/Planificación de año"
program="$work/Planificación de año/slc-desktop"

cd "$work/home"
bare=(env -u PYTHONPATH -u PYTHONHOME -u QT_QPA_PLATFORM PATH="$work/nothing" HOME="$work/home")
timeout 600 xvfb-run -a -s "-screen 0 1366x768x24" "${bare[@]}" "$program/slc-desktop" --self-test |
    tee self-test.txt
# The self-test passes without OpenGL too. Here there is some, so the build must find it.
grep --quiet "drawn with OpenGL" self-test.txt
"${bare[@]}" "$program/slc" check "$program/_internal/slc_desktop/resources/samples/vein-18.slc"
# An invented block model in Windows-1251: detecting that loads parts that a build can miss.
printf 'X,Y,Z,Cu,roca\n5,5,5,1.2,\360\363\344\340\n15,15,15,0.8,\360\363\344\340\n' > blocks.csv
"${bare[@]}" "$program/slc" blocks blocks.csv --grade Cu --density 2.7 --json
