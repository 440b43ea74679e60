"""The last resort after a near miss: blocks of stands are pushed aside for those left out."""
