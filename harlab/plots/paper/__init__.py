"""Figures for a paper: as wide as its column, with embedded fonts, and legible in grey. Each takes plain tables."""
