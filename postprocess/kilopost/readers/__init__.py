"""Reads other people's files into the types that kilopost.analysis works on."""
