"""The measured A5 morning of docs/a5.md. jobs/a5 runs it."""
