"""`fit`: records → screened series → estimated herd → check → tables and a scenario."""
