"""A synthetic twin of the GSIGEO2011 paper, made from a seed, whose truth is known.

``twin.make_example`` makes it in memory, and ``files.write_example`` writes it.
"""
