"""The score: named terms of evidence for each proposal. Cells count most, and headings add."""
