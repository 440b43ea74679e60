"""Booths and rooms that stand, what joins the rooms, and who has which plot."""
