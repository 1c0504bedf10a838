"""The PDF report, the web page, and what `snakemake --report` shows. None of them needs NumPy or pandas."""
