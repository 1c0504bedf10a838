"""The questions with which both reports open."""
