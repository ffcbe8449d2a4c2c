# Sourced before Deno starts. Under a low `ulimit -v` it dies before any of our code can say why.
# V8 reserves 32 GB of addresses, and 16 GB more when the first range it gets is badly aligned.
climspline_check_address_limit() {
  gigabyte=1048576
  too_little=$((32 * gigabyte + gigabyte / 4))
  enough=$((50 * gigabyte))
  limit=$(ulimit -v 2> /dev/null) || return 0
  case $limit in '' | *[!0-9]*) return 0 ;; esac
  [ "$limit" -lt "$enough" ] || return 0

  found="ulimit -v is $limit kB, and Deno needs 50 GB of address space, which it reserves but does not use."
  hard=$(ulimit -H -v)
  if [ "$hard" = unlimited ] || [ "$hard" -ge "$enough" ]; then
    remedy="Run: ulimit -S -v $hard"
  else
    remedy="Remove the limit from the script or profile that sets it, or ask the administrator to limit real memory instead."
  fi
  if [ "$limit" -le "$too_little" ]; then
    echo "Cannot start climspline: $found $remedy" >&2
    exit 1
  fi
  echo "Warning: climspline may crash as it starts: $found $remedy" >&2
}
# In a subshell, so that its variables cannot change any that were exported.
(climspline_check_address_limit) || exit 1
