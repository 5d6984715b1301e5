#!/bin/bash
# Switches a board's relay off and on again.
set -eu

if [[ -z "${1:-}" ]]; then
  echo "usage: $0 RELAY" >&2
  exit 2
fi

usbrelay "RACK_$1=0"
sleep 3
usbrelay "RACK_$1=1"
