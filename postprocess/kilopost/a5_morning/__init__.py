"""The measured A5 morning of docs/measured-roads.md. jobs/a5 runs it."""
