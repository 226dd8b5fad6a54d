#!/bin/sh
# Adds the rfgui in this folder to your applications menu. Run it again if you move the folder.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/icons/hicolor/scalable/apps"
cp "$here/rfgui.svg" "$data/icons/hicolor/scalable/apps/"
# A desktop entry is unescaped twice: as a string, and then as a command.
quoted=$(printf %s "$here" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
{
    grep -v '^Exec=' "$here/rfgui.desktop"
    printf 'Exec="%s/rfgui" %%f\n' "$quoted"
} >"$data/applications/rfgui.desktop"
echo "rfgui is in the menu. To take it out, delete $data/applications/rfgui.desktop"
