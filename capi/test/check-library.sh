#!/bin/sh
# Checks what the library is made of. `make check-library` runs this from the repository's root,
# as: check-library.sh LIBRARY GO_ARCHIVE
set -eu
library=$1 archive=$2 scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
fail() { echo "library: $*" >&2; exit 1; }

go version -m "$library" | grep -q -e -buildmode=c-shared || fail "it was not built with -buildmode=c-shared"
bytes=$(wc -c < "$library")
[ "$bytes" -lt 5500000 ] || fail "its $bytes bytes are not under 5.5 MB"

# The shared library is stripped, and the archive holds the same packages.
nm "$archive" > "$scratch/symbols"
grep -q 'polarfec/codec\.New' "$scratch/symbols" || fail "its Go symbols cannot be read"
! grep -m 3 -e 'polarfec/sim\.' -e polarfec_private_ "$scratch/symbols" || fail "it holds the simulator"

# A real-time host calls mlockall, which pins all of this.
bss=$(size "$library" | awk 'NR == 2 { print $3 }')
[ "$bss" -lt $((4 << 20)) ] || fail "its $bss bytes of BSS are not under 4 MiB"

# Each C file is a layer, and the Go half is one more. None may call another that calls it.
go tool cgo -objdir "$scratch" -srcdir capi -- -Icapi $(go list -tags bridge -f '{{join .CgoFiles " "}}' ./capi)
c_files=$(go list -tags bridge -f '{{range .CFiles}}capi/{{.}} {{end}}' ./capi)
for source in $c_files "$scratch"/*.cgo2.c "$scratch/_cgo_export.c"; do
    case $source in capi/*) layer=${source#capi/} ;; *) layer=Go ;; esac
    ${CC:-cc} -c -w -Icapi -I"$scratch" "$source" -o "$scratch/layer.o"
    nm -gP "$scratch/layer.o" | sed "s/^/$layer /"
done > "$scratch/links"
awk 'NR == FNR { if ($3 != "U") home[$2] = $1; next } $3 == "U" && $2 in home { print $1, home[$2] }' \
    "$scratch/links" "$scratch/links" | sort -u > "$scratch/calls"
grep -q '^job.c Go$' "$scratch/calls" || fail "the calls between its files cannot be read"
tsort "$scratch/calls" > "$scratch/order" || fail "its files call each other in a circle"

echo "library: $bytes bytes, and $bss of BSS; from the top:" $(cat "$scratch/order")
