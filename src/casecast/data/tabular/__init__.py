"""From bytes to a header and cells, however the table was saved. Nothing here knows about epidemics."""
