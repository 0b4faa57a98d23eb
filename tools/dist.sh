#!/bin/sh
# dist.sh FOLDER NAME, from the top of the tree: packs the sources as FOLDER/NAME.tar.gz.
set -eu

archive=$1/$2.tar.gz

# In a checkout, only what git tracks, so that a stray file of grades is not published.
sources() {
    if [ -e .git ]; then
        git ls-files --others --exclude-standard | sed 's/^/left out, as git does not track it: /' >&2
        git -c core.quotePath=false ls-files
    else
        find . \( -path "./$1" -o -path ./fs.img -o -name __pycache__ \) -prune -o ! -type d -print
    fi
}

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
export COPYFILE_DISABLE=1 # or macOS adds a ._ file for each

sources "$1" >"$stage/named"
while IFS= read -r file; do
    [ ! -e "$file" ] || printf './%s\n' "$file"
done <"$stage/named" >"$stage/present"

# GNU tar and BSD tar rename members in different ways, so the folder is made for real.
mkdir -p "$1" "$stage/$2"
tar -cf "$stage/sources.tar" -T "$stage/present"
tar -xf "$stage/sources.tar" -C "$stage/$2"
tar -czf "$archive" -C "$stage" "$2"
echo "built $archive"
