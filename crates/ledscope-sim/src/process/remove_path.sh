#!/bin/sh
# Waits until its input ends, and then removes the file or folder $1.
trap '' HUP INT QUIT TERM TSTP
read -r _
[ -e "$1" ] || exit 0
# A tool that is only now being killed may still write into the folder.
rm -rf -- "$1" || { sleep 1 && rm -rf -- "$1"; }
