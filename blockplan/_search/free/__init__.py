"""Free refinement: entities are lifted and put back anywhere, off the curve."""
