"""Seeded simulation studies. Each writes one page of docs/."""
