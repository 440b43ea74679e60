"""What a walkway can reach, and how a network of them is designed, paved and measured."""
