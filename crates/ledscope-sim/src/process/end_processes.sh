#!/bin/sh
# Waits until its input ends, and then kills a program and all that it has started.
#
# The program starts in this script's process group. What leaves the group is found in /proc, where there is one:
# by $1, a variable in the environment that it has inherited, and as the child of another that is found.
# The last line of the input is the program's process id, or empty if that has ended.
trap '' HUP INT QUIT TERM TSTP
while read -r line; do program=$line; done

# The ids of the processes whose file $1 in /proc has a match for $2.
matching() {
    grep -lasE -e "$2" /proc/[0-9]*/"$1" | cut -d/ -f3
}

end_with_children() {
    [ $# -gt 0 ] || return 0
    # Stopped, they can start no more, and their children keep their parents.
    kill -s STOP "$@"
    # shellcheck disable=SC2046 # an argument for each id
    end_with_children $(matching status "^PPid:[[:space:]]*($(echo "$*" | tr ' ' '|'))\$")
    kill -s KILL "$@"
}

# shellcheck disable=SC2046,SC2086 # an argument for each id
end_with_children $program $(matching environ "$1=")
kill -s KILL 0
