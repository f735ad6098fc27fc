"""The measurements of speed and memory that jobs/bench_* launch."""
