# Read by the test runner. Comments survive edits made through the wiki.
name: Functional.serial_rx
version: "1.10"
description: |
  Sends a known pattern to the board's serial port at each rate,
  and counts the bytes that do not arrive.
tags: [serial, hardware]
params:
  - name: rates
    default: 115200 460800 921600
    description: Baud rates to try
  - name: bytes
    default: 1000000
    description: Length of the pattern
timeout_s: 120 # for all rates together
