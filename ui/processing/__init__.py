"""The Processing provider, and what its algorithms share."""
