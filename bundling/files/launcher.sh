#!/bin/sh
# Installs kaippada from this folder on first use, then opens the workbench.
for python in python<python> python3; do
  if "$python" -c pass >/dev/null 2>&1; then
    exec "$python" -I "$(dirname -- "$0")/install.py" "$@"
  fi
done
echo "Python <python> was not found. Install it, then try again." >&2
exit 1
