"""The search of a hall: structures of aisles are proposed, packed with stands, and raced."""
