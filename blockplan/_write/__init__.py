"""GIS files, tables, pictures and the report."""
