# shellcheck shell=bash disable=SC2034
# What the builders of the guests' kernel and disks share.

here=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
need=$here/../../tools/scripts/need
keyring=/usr/share/keyrings/debian-archive-keyring.gpg

# The apt source of a Debian release, at this machine's own mirror if it has one.
debian_source() {
    local mirror
    # shellcheck disable=SC2016 # apt expands it.
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
    echo "deb [signed-by=$keyring] ${mirror:-http://deb.debian.org/debian} $1 main"
}

# cached NAME FILE...: prints the folder that the function `build` has filled. It is kept until one of the files changes.
cached() {
    local shelf=${XDG_CACHE_HOME:-$HOME/.cache}/gestured-guest/$1 folder
    folder=$shelf/$(cat "${@:2}" | sha256sum | cut -c1-12)
    mkdir -p "$(dirname "$shelf")"
    # Guests that start together wait for one build.
    exec 9>"$shelf.lock"
    flock 9
    if [[ ! -f $folder/complete ]]; then
        echo "Building the guests' $1 in $folder. This takes some minutes, once." >&2
        # An interrupted build can leave /proc mounted in there.
        as_root rm -rf --one-file-system "$shelf"
        mkdir -p "$folder"
        (cd "$folder" && build) >&2 9>&-
        touch "$folder/complete"
    fi
    echo "$folder"
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}
