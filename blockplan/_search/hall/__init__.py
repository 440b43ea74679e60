"""The indoor search: bays between straight aisles, islands in them, and stands in rows."""
