"""The lookup tool: N, and H or h, at a clicked or typed place."""
