"""The method that uses the model's structure, and its lower bound."""
