"""The Processing algorithms. Their ids, parameters and outputs are public."""
