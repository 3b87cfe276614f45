#!/bin/sh
# Starts Tagwell with Chromium's sandbox on, and says what to do where the system does not allow one.
tools="$PATH:/usr/bin:/bin"
folder=$(PATH=$tools; dirname "$(readlink -f "$0")")

# An AppImage's own start script adds this flag, unasked, wherever the sandbox might fail. Only root needs it.
if [ -n "$APPIMAGE" ] && [ "$1" = --no-sandbox ] && [ "$(PATH=$tools; id -u)" != 0 ]; then shift; fi

if (PATH=$tools; unshare --user --map-root-user true) 2>/dev/null || [ -u "$folder/chrome-sandbox" ]; then
  exec "$folder/tagwell-bin" "$@"
fi

# A profile of AppArmor may allow Tagwell what unshare was denied, so it is tried. Chromium aborts or traps if not.
"$folder/tagwell-bin" "$@"
status=$?
[ $status = 133 ] || [ $status = 134 ] || exit $status

remedy="Install the .deb package, or allow it once: sudo chown root \"$folder/chrome-sandbox\" && sudo chmod 4755 \"$folder/chrome-sandbox\""
[ -z "$APPIMAGE" ] || remedy="An AppImage cannot be given that right. Install the .deb package, or use the tar.gz."
message="This system does not let Tagwell set up its sandbox. $remedy"
echo "$message" >&2
# Someone who started it from a file manager sees no terminal.
PATH=$tools
[ -t 2 ] || { zenity --error --no-markup --text="$message" || kdialog --error "$message" || xmessage "$message"; } 2>/dev/null
exit 1
