"""Readers, places and cleaning: any source becomes a clean daily series."""
