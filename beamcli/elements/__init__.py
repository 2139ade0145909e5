"""Members as sums of independent actions, and the polynomial fields along them."""
