"""Short programs that control a run: `python -m kilopost.examples.alinea`."""
