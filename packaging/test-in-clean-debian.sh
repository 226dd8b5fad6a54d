#!/bin/sh
# Installs the .deb into a new Debian root that has no Python, and runs the smoke test there as an ordinary
# user. The X server stays outside, so that its libraries cannot stand in for a dependency the .deb forgot.
#
#   sudo packaging/test-in-clean-debian.sh dist/rfgui_*.deb RECORDINGS [SUITE]
#
# It needs debootstrap, xvfb and xdotool. With ImageMagick it leaves screenshots beside the .deb.
set -eu
[ $# -ge 2 ] || { sed -n '2,7s/^# \{0,1\}//p' "$0" >&2; exit 2; }
[ "$(id -u)" = 0 ] || { echo "debootstrap and chroot need root." >&2; exit 1; }
deb=$(realpath "$1") recordings=$(realpath "$2") suite=${3:-bookworm}
here=$(dirname "$(realpath "$0")")
umask 022
top=$(mktemp -d /var/tmp/rfgui-clean.XXXXXX)
trap 'rm -rf --one-file-system "$top"' EXIT
root=$top/root work=$top/work

echo "Installing Debian $suite and the package"
debootstrap --variant=minbase "$suite" "$root" >/dev/null
cp "$deb" "$root/tmp/rfgui.deb"
DEBIAN_FRONTEND=noninteractive LC_ALL=C chroot "$root" sh -ec \
    'apt-get update; apt-get install -y --no-install-recommends /tmp/rfgui.deb' >"$top/apt.log" 2>&1 ||
    { tail -n 30 "$top/apt.log" >&2; exit 1; }
if find "$root/usr" -name 'python[0-9]*' -path '*/bin/*' | grep .; then
    echo "The root has a Python." >&2
    exit 1
fi
echo "ok: installed without Python, in $(du -s --si "$root/opt/rfgui" | cut -f1)B"

chroot "$root" useradd --uid 1000 --no-create-home --home-dir "$work/home" seismologist
mkdir -p "$work/home" "$root$work"
chown -R 1000:1000 "$work"
# Each run has mounts of its own, which end with it.
cat >"$top/rfgui" <<WRAPPER
#!/bin/sh
PATH=/usr/sbin:/usr/bin:/sbin:/bin exec unshare --mount sh -ec '
    mount -t proc proc "$root/proc"
    mount -t tmpfs shm "$root/dev/shm"
    mount --bind "$work" "$root$work"
    exec chroot --userspec=1000:1000 "$root" env --chdir="\$PWD" PATH=/usr/bin rfgui "\$@"' sh "\$@"
WRAPPER
chmod +x "$top/rfgui"
status=0
python3 "$here/smoke_test.py" "$top/rfgui" --recordings "$recordings" --folder "$work" || status=$?
find "$work" -maxdepth 1 -name 'window-*.png' -exec cp {} "$(dirname "$deb")" \;
[ $status = 0 ] || exit $status

chroot "$root" dpkg --purge rfgui >/dev/null
[ ! -e "$root/opt/rfgui" ] || { echo "Removing the package left /opt/rfgui behind." >&2; exit 1; }
echo "ok: removing the package leaves nothing in /opt"
