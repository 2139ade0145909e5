"""From the states of the cases to the values that users ask for."""
