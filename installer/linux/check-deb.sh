#!/usr/bin/env bash
# Installs a .deb into a minimal Debian root, uses it there as an ordinary user without a network,
# upgrades it and removes it. Needs root and debootstrap:
#
#     installer/linux/check-deb.sh dist/slc-desktop_*.deb WORK_FOLDER
#
# The untouched root stays in WORK_FOLDER for the next run.
set -euo pipefail
deb=$(realpath "${1:?usage: check-deb.sh DEB WORK_FOLDER}")
work=$(realpath -m "${2:?usage: check-deb.sh DEB WORK_FOLDER}")
base=$work/debian-base
root=$work/debian-root
folder="/home/planner/Planificación de año"

step() { printf '\n== %s\n' "$1"; }

# The mounts exist only inside the command's own namespace, and end with it.
enter() {
    local isolation=$1 user=$2
    shift 2
    # shellcheck disable=SC2016
    unshare --mount --pid --fork "$isolation" sh -ec '
        root=$1; shift
        mount -t proc proc "$root/proc"
        exec chroot "$@"' - "$root" --userspec="$user:$user" "$root" \
        env -i PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 DEBIAN_FRONTEND=noninteractive "$@"
}
as_root() { enter --ipc root sh -ec "$1"; }
as_planner() { enter --net planner HOME=/home/planner sh -ec "mkdir -p '$folder'; cd '$folder'; $1"; }
apt="apt-get -qq --no-install-recommends -o Dpkg::Use-Pty=0"

[ -x "$base/usr/bin/apt-get" ] || debootstrap --variant=minbase bookworm "$base"
rm -rf --one-file-system "$root"
cp -a "$base" "$root"
cp "$deb" "$root/tmp/new.deb"

# The earlier version is the same program under a lower number, with a file that the new one lacks.
earlier=$root/tmp/earlier
dpkg-deb --raw-extract "$deb" "$earlier"
sed -i 's/^Version: .*/&~earlier/' "$earlier/DEBIAN/control"
touch "$earlier/opt/slc-desktop/_internal/obsolete"
dpkg-deb -Znone --build "$earlier" "$earlier.deb" > /dev/null

step "Install, with only the declared dependencies"
as_root "useradd --create-home planner; $apt update; $apt install /tmp/earlier.deb > /dev/null"
as_root '! command -v python3 && ! command -v python'

step "Use as an ordinary user, with no network"
# shellcheck disable=SC2016
as_planner '
    test "$(id -u)" != 0
    test "$(wc -l < /proc/net/route)" -le 1
    cp /opt/slc-desktop/_internal/slc_desktop/resources/samples/vein-18.slc "Mina Ñandú.slc"
    slc solve "Mina Ñandú.slc" -o schedule.json --gap 0.05
    slc export "Mina Ñandú.slc" schedule.json -o "informe económico.pdf"
    QT_QPA_PLATFORM=offscreen slc-desktop --self-test
    sha256sum "Mina Ñandú.slc" > project.sha256'

step "Upgrade"
as_root "$apt install /tmp/new.deb > /dev/null; test ! -e /opt/slc-desktop/_internal/obsolete"
test "$(as_root 'dpkg-query --show slc-desktop' | cut -f2)" = "$(dpkg-deb --field "$deb" Version)"
test -z "$(as_root 'dpkg --verify slc-desktop')"

step "Open on a screen, and check the menu entry and the file type"
as_root "$apt install xvfb xauth desktop-file-utils shared-mime-info libglib2.0-bin > /dev/null"
as_planner '
    desktop-file-validate /usr/share/applications/slc-desktop.desktop
    gio info --attributes standard::content-type "Mina Ñandú.slc" | grep application/x-slc-project
    gio mime application/x-slc-project | grep "^Default.*slc-desktop.desktop"
    xvfb-run -s "-screen 0 1366x768x24" slc-desktop --self-test'

step "Remove"
as_root "$apt purge slc-desktop > /dev/null"
test ! -e "$root/opt/slc-desktop"
test -z "$(find "$root"/{usr,etc} -name 'slc*' -o -name 'x-slc*')"
as_planner 'sha256sum --check project.sha256'

rm -rf --one-file-system "$root"
step "The package passed"
