"""The numbers behind the maps and the world figures."""
