name: Benchmark.cyclictest
version: "2.0"
description: |
  Measures how late a real-time thread wakes up while the board is under load.
tags: [realtime, latency]
params:
  - name: duration_s
    default: 300
    description: How long to measure
  - name: worst_us
    default: 200
    description: A longer latency fails the run
timeout_s: 420
