"""Presentation: results as terminal tables, documents and figures."""
