"""Encodings, numbers, units, clock times and dates as people write them.

The simulator reads the same notation in src/text. What is data stands in notation.yaml for both,
and tests/text_cases.yaml tests the logic of both.
"""
