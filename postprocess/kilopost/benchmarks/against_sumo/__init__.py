"""Measures Kilopost and SUMO on the same roads. jobs/bench_sumo runs it."""
