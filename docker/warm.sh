#!/bin/sh
# Fills Go's caches while the image is built, and proves them by running a
# notebook in the real kernel with downloads turned off.
set -eu

HOME=$(mktemp -d)
cd "$HOME"
optlab lab -prepare course
go build std
OPTLAB_DIR=$(optlab dir) GOPROXY=off OPTLAB_STRICT=1 jupyter execute course/scratch.ipynb

# Otherwise each student's gopls would read all of gonum, while the class waits.
mkdir cell
cd cell
go mod init cell
go work init . "$(optlab dir)"
printf 'package main\nimport _ "github.com/optlab/optlab/plotting"\nfunc main() {}\n' >main.go
GOPROXY=off gopls check main.go
cd /
rm -rf "$HOME"

# Go and gopls delete cache entries that are five days old, which would soon be all of them.
find "$(go env GOCACHE)" "$XDG_CACHE_HOME/gopls" -mindepth 2 -exec touch -t 203801010000 {} +
# Let the container run under any user's number, as a bind mount may require.
find "$XDG_CACHE_HOME" -mindepth 1 -maxdepth 1 -exec chmod -R a+rwX {} +
