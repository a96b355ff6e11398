"""The two-step approximation and its error bound."""
