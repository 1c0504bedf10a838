"""The keys of the config. The Snakefile loads these modules, so none imports NumPy."""
