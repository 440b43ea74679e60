"""The method of Li and Smith (2018): a tabu search over layouts along a space-filling curve."""
