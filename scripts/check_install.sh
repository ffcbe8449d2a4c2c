#!/bin/bash
# Installs the committed tree in each supported way, outside the checkout, and runs the main job.
# Needs Node, git and Deno. Each gets an empty Deno cache, and the npm ones no Deno on their PATH.
set -Eeuo pipefail
trap 'echo "Failed at line $LINENO, with ${PIPESTATUS[*]}: $BASH_COMMAND" >&2' ERR
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Megabytes of packages, unpacked. Raise it only for a package that users need.
most_fetched=66

development_tools=(assemblyscript binaryen fast-check playwright-core @types/react)

check_fetched() {
  local tool fetched
  for tool in "${development_tools[@]}"; do
    # Deno may read the list of a package's versions and yet fetch none of them.
    if compgen -G "$DENO_DIR/npm/*/$tool/*/package.json" > /dev/null; then
      echo "Installing by $1 fetched $tool, which only developers need" >&2
      exit 1
    fi
  done
  fetched=$(du -sm --apparent-size "$DENO_DIR/npm" | cut -f1)
  if [ "$fetched" -gt $most_fetched ]; then
    echo "Installing by $1 fetched $fetched MB, and the limit is $most_fetched MB" >&2
    exit 1
  fi
  echo "ok: installed by $1, with $fetched MB of packages"
}

main_job() {
  mkdir "$work/job-$1" && cd "$work/job-$1"
  climspline --version
  # From here on nothing may be fetched: the proxy is a closed port on this machine.
  export {HTTP,HTTPS,ALL}_PROXY=http://127.0.0.1:9 {http,https,all}_proxy=http://127.0.0.1:9 NO_PROXY= no_proxy=
  climspline example temperature . > /dev/null
  splina < 01-splina.cmd > fit.log
  lappnt < 03-lappnt.cmd > points.log
  lapgrd < 06-lapgrd.cmd > grid.log
  grep -q "NUMBER OF CELLS = *858" grid.log
  climspline example colorado > /dev/null && cd colorado
  climspline fit tmax.csv -s lon,lat -c '2*tanh(elevation/3000)' -v jul -o a.model > /dev/null
  climspline grid a.model -w elevation=dem.asc --errors model -o a.tif > /dev/null
  climspline grid a.model -w 'elevation=a.tif#1' -o b.nc > /dev/null 2>&1
  climspline grid a.model -w elevation=dem.asc -o a.png > /dev/null
  climspline report a.model --dem dem.asc -o a.html > /dev/null
  climspline fit download/tmax.dat.gz --stations download/stations.inv --period 1990 \
    --auto --dem dem.asc -o s.model > /dev/null 2>&1
  climspline grid s.model --to-crs EPSG:32613 --cell 20000 --errors prediction -o s.nc > /dev/null
  climspline grid a.model -w 'elevation=s.nc#tmax#1' -o c.tif > /dev/null 2>&1
  test "$(echo 'math.sqrt(load("a.model").surfaces.length + 15)' | climspline repl)" = 4
  # A key that comes before the first screen would quit without drawing it.
  { timeout 60 sh -c 'until grep -qs New ui.log; do sleep 0.2; done' && printf q; } |
    TERM=xterm timeout 90 script -qec 'stty cols 80 rows 24; climspline' /dev/null > ui.log
  check_fetched "$1"
}

mkdir "$work/node"
for tool in node npm git; do ln -s "$(command -v $tool)" "$work/node/$tool"; done
tarball=$work/$(cd "$project" && npm pack --silent --pack-destination "$work")

for way in tarball git; do
  source=$tarball
  [ $way = git ] && source=git+file://$project
  npm install --global --silent --allow-git=all --prefix "$work/$way" "$source"
  test -x "$work/$way/lib/node_modules/climspline/node_modules/deno/bin.cjs"
  (PATH=$work/$way/bin:$work/node:/usr/bin:/bin DENO_DIR=$work/cache-$way && export DENO_DIR && main_job $way)
done

export DENO_DIR=$work/cache-deno
(cd "$project" && deno task -q install --root "$work/deno")
(PATH=$work/deno/bin:$PATH && main_job deno)
