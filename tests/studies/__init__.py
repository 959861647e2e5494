"""Seeded simulation studies. Each writes its tables into docs/evidence/."""
