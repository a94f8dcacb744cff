"""The second stage: what each table holds, and what each of its columns means."""
