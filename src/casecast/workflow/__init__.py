"""What the Snakemake rules share: the config, the sources and the job wrapper."""
